package table

import "time"

// Has reports whether the file may have column c. Without a header, every
// column may be there.
func (r *Reader) Has(c int) bool { return r.positions[c] >= 0 }

// Name returns the header of column c, or its usual name if it has none.
func (r *Reader) Name(c int) string {
	if r.header != nil && r.Has(c) {
		return r.header[r.positions[c]]
	}
	return r.layout.Columns[c].Names[0]
}

// Bytes returns the current row's cell in column c, trimmed; it is empty if
// absent. It is valid until the next row.
func (r *Reader) Bytes(c int) []byte { return r.pick(r.splitter.Cells, c) }

// Text is [Reader.Bytes] as a string.
func (r *Reader) Text(c int) string { return string(r.Bytes(c)) }

func (r *Reader) pick(cells [][]byte, c int) []byte {
	if at := r.positions[c]; at >= 0 && at < len(cells) {
		return cells[at]
	}
	return nil
}

// Sample visits the current row's cell in column c, if there is a row yet, and
// those of the rows in about the next mebibyte. It skips empty cells.
func (r *Reader) Sample(c int, visit func(cell []byte)) {
	visitRow := func(cells [][]byte) {
		if cell := r.pick(cells, c); len(cell) > 0 {
			visit(cell)
		}
	}
	visitRow(r.splitter.Cells)
	r.lookAhead(r.splitter.separator, visitRow)
}

// Number returns the cell in column c as a finite number.
func (r *Reader) Number(c int) (float64, error) { return r.NumberIn(c, r.Text(c)) }

// NumberIn reads part of the cell in column c, such as the 2,5 of "2,5%".
func (r *Reader) NumberIn(c int, part string) (float64, error) {
	mark, known := r.decimalMarks[c]
	if !known {
		mark = r.decimalMark(c)
		r.decimalMarks[c] = mark
	}
	// Semicolons between cells suggest a country where 1.234 is a thousand and more.
	trustPoint := r.splitter.separator != ';'
	x, err := parseNumber(part, mark, trustPoint)
	if err != nil {
		return 0, r.Errorf("%s: %w", r.Name(c), err)
	}
	return x, nil
}

// decimalMark returns the mark that Options.Decimal or the values of column c call for,
// or 0 if they leave it open.
func (r *Reader) decimalMark(c int) byte {
	if mark, _ := r.opts.decimalMark(); mark != 0 {
		return mark
	}
	var point, comma bool // some value can be read with this mark only
	r.Sample(c, func(cell []byte) {
		number, _ := CutCurrency(string(cell))
		_, asPoint := readNumber(number, '.')
		_, asComma := readNumber(number, ',')
		point = point || asPoint && !asComma
		comma = comma || asComma && !asPoint
	})
	switch {
	case point == comma:
		return 0
	case point:
		return '.'
	}
	return ','
}

// Time returns the cell in column c as a time, with the finest unit that it
// states. A date such as 03/04/2024 takes its order from other dates in the column.
func (r *Reader) Time(c int) (t time.Time, unit time.Duration, err error) {
	if r.times[c] == nil {
		p, err := NewTimeParser(r.opts.ForColumn(r.Name(c)))
		if err != nil {
			return time.Time{}, 0, err
		}
		r.Sample(c, p.Learn)
		r.times[c] = p
	}
	t, unit, err = r.times[c].Parse(r.Bytes(c))
	if err != nil {
		err = r.Errorf("%s: %w", r.Name(c), err)
	}
	return t, unit, err
}

// IsLast reports whether column c is the last of the current row.
func (r *Reader) IsLast(c int) bool { return r.positions[c] == len(r.splitter.Cells)-1 }
