package random

const (
	cellBits  = 11
	cells     = 1 << cellBits // of equal probability
	restBits  = 32 - cellBits // of a draw, which place it within its cell
	tailCells = 4             // at each end, where a quantile function bends too much for a line
)

// Table draws from a distribution by interpolating its quantile function, which
// costs a tenth of a logarithm and a power. The tails are computed exactly. For
// the laws used here, no probability is off by more than 1e-4.
type Table struct {
	knots    [cells + 1]float32 // first, where the vector code of package cascade reads them as Body does
	quantile func(p float64) float64
}

// NewTable tabulates a quantile function on (0, 1).
func NewTable(quantile func(p float64) float64) *Table {
	t := &Table{quantile: quantile}
	for i := tailCells; i <= cells-tailCells; i++ {
		t.knots[i] = finite(quantile(float64(i) / cells))
	}
	return t
}

// Draw maps 32 random bits to a variate. It is InBody, Body and Tail together,
// which the hottest loops call themselves because those are inlined.
func (t *Table) Draw(bits uint32) float32 {
	if InBody(bits) {
		return t.Body(bits)
	}
	return t.Tail(bits)
}

// InBody reports whether Body may be used for bits.
func InBody(bits uint32) bool {
	return bits>>restBits-tailCells < cells-2*tailCells // the lower tail wraps round
}

// Body interpolates.
func (t *Table) Body(bits uint32) float32 {
	cell := bits >> restBits
	within := float32(int32(bits&(1<<restBits-1))) * (1.0 / (1 << restBits))
	low := t.knots[cell]
	return low + float32((t.knots[cell+1]-low)*within) // the conversion forbids a fused multiply-add
}

// Tail evaluates the quantile function.
func (t *Table) Tail(bits uint32) float32 {
	return finite(t.quantile((float64(bits) + 0.5) / (1 << 32)))
}

// finite keeps a huge variate from becoming an infinity, and then a NaN.
func finite(x float64) float32 { return float32(min(x, 1e30)) }
