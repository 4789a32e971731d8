package cover

// offer is a candidate with an upper bound on its gain for its cost.
type offer struct {
	value float64
	node  uint32
}

func (a offer) beats(b offer) bool {
	return a.value > b.value || a.value == b.value && a.node < b.node
}

// queue is a binary heap with the best offer on top. container/heap would box
// every offer.
type queue []offer

func (q *queue) push(o offer) {
	*q = append(*q, o)
	a := *q
	i := len(a) - 1
	for ; i > 0 && o.beats(a[(i-1)/2]); i = (i - 1) / 2 {
		a[i] = a[(i-1)/2]
	}
	a[i] = o
}

func (q *queue) pop() offer {
	a := *q
	top, last := a[0], len(a)-1
	o, i := a[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		if a[child+1].beats(a[child]) {
			child++
		}
		if !a[child].beats(o) {
			break
		}
		a[i], i = a[child], child
	}
	a[i] = o
	*q = a[:last]
	return top
}
