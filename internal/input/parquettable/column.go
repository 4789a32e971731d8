package parquettable

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/tapdip/tapdip/internal/input"
	"github.com/tapdip/tapdip/internal/input/table"
)

// column reads one column's values, across pages and row groups.
type column struct {
	name  string
	file  *parquet.File
	leaf  parquet.LeafColumn
	times *table.TimeParser

	unit     time.Duration // of a timestamp or date; otherwise 0
	local    bool          // timestamps have no zone
	decimal  bool
	scale    int // of a decimal: its digits after the point
	unsigned bool

	group  int // the next row group
	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	buffer [1024]parquet.Value
	values []parquet.Value // the part of buffer not yet consumed

	text []byte    // the current cell
	when time.Time // the same, if unit is set
}

func newColumn(name string, file *parquet.File, leaf parquet.LeafColumn, opts table.Options) (*column, error) {
	times, err := table.NewTimeParser(opts)
	c := &column{name: name, file: file, leaf: leaf, times: times}
	if leaf.Node.Type().Kind() == parquet.Int96 {
		c.unit = time.Nanosecond
	}
	if logical := leaf.Node.Type().LogicalType(); logical != nil {
		switch t := logical.Value.(type) {
		case *format.TimestampType:
			c.unit, c.local = timestampUnit(t), !t.IsAdjustedToUTC
		case *format.DateType:
			c.unit, c.local = table.Day, true
		case *format.DecimalType:
			c.decimal, c.scale = true, int(t.Scale)
		case *format.IntType:
			c.unsigned = !t.IsSigned
		}
	}
	return c, err
}

func timestampUnit(t *format.TimestampType) time.Duration {
	switch t.Unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

// next moves to the next row's cell, and reports whether there was one.
func (c *column) next() (bool, error) {
	c.text = c.text[:0]
	for n := 0; ; n++ {
		if len(c.values) == 0 {
			if err := c.fill(); err != nil || len(c.values) == 0 {
				return n > 0, err
			}
		}
		v := c.values[0]
		if n > 0 && v.RepetitionLevel() == 0 {
			return true, nil // v opens the next row
		}
		if n > 0 {
			c.text = append(c.text, ' ')
		}
		c.values = c.values[1:]
		c.appendText(v)
		if len(c.text) > table.MaxRow {
			return false, fmt.Errorf("a cell is %w (over %d MiB)", input.ErrTooLarge, table.MaxRow>>20)
		}
		if c.leaf.MaxRepetitionLevel == 0 {
			return true, nil
		}
	}
}

// fill reads more values. It leaves none at the end of the file.
func (c *column) fill() error {
	for {
		var err error
		switch {
		case c.reader != nil: // within a page
			var n int
			n, err = c.reader.ReadValues(c.buffer[:])
			if n > 0 && (err == nil || errors.Is(err, io.EOF)) {
				c.values = c.buffer[:n]
				return nil
			}
			parquet.Release(c.page)
			c.reader = nil
		case c.pages != nil: // between the pages of a row group
			c.page, err = c.pages.ReadPage()
			if err == nil {
				c.reader = c.page.Values()
			} else {
				_ = c.pages.Close()
				c.pages = nil
			}
		case c.group < len(c.file.RowGroups()): // between row groups
			if err := checkChunk(c.file, c.group, c.leaf); err != nil {
				return err
			}
			c.pages = c.file.RowGroups()[c.group].ColumnChunks()[c.leaf.ColumnIndex].Pages()
			c.group++
		default:
			return nil
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
}

// appendText spells v at the end of the current cell.
func (c *column) appendText(v parquet.Value) {
	switch kind := v.Kind(); {
	case v.IsNull():
	case c.unit != 0:
		c.when = c.timestamp(v)
		c.text = strconv.AppendInt(c.text, c.when.Unix(), 10)
	case c.decimal:
		c.text = append(c.text, decimalText(v, c.scale)...)
	case kind == parquet.Boolean:
		c.text = strconv.AppendBool(c.text, v.Boolean())
	case kind == parquet.Int32 && c.unsigned, kind == parquet.Int64 && c.unsigned:
		c.text = strconv.AppendUint(c.text, unsigned(v), 10)
	case kind == parquet.Int32, kind == parquet.Int64:
		c.text = strconv.AppendInt(c.text, signed(v), 10)
	case kind == parquet.Float:
		c.text = appendFloat(c.text, float64(v.Float()), 1<<24)
	case kind == parquet.Double:
		c.text = appendFloat(c.text, v.Double(), 1<<53)
	default:
		c.text = append(c.text, bytes.TrimSpace(v.ByteArray())...)
	}
}

func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v parquet.Value) uint64 {
	if v.Kind() == parquet.Int32 {
		return uint64(v.Uint32())
	}
	return v.Uint64()
}

// appendFloat writes x with an exponent if it is too large to be an exact
// integer, so that it is not taken for one.
func appendFloat(text []byte, x, exactUpTo float64) []byte {
	if math.Abs(x) > exactUpTo {
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}

// decimalText spells a decimal, which is stored as an integer times 10 to the power of -scale.
func decimalText(v parquet.Value, scale int) string {
	const maxBytes, maxDigits = 32, 76 // the widest that any writer has
	n := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		n.SetInt64(signed(v))
	} else {
		b := v.ByteArray()
		if len(b) > maxBytes {
			return "?"
		}
		n.SetBytes(b)
		if len(b) > 0 && b[0] >= 0x80 { // negative, in two's complement
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	scale = min(max(scale, 0), maxDigits)
	x := new(big.Rat).SetFrac(n, new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil))
	if x.IsInt() {
		return x.Num().String()
	}
	return x.FloatString(scale)
}

func (c *column) timestamp(v parquet.Value) time.Time {
	const secondsPerDay = 24 * 60 * 60
	if v.Kind() == parquet.Int96 {
		// Spark's older form: nanoseconds of the day, then the Julian day.
		const julian1970 = 2440588
		b := v.ByteArray()
		nanos, day := int64(binary.LittleEndian.Uint64(b)), int64(binary.LittleEndian.Uint32(b[8:]))
		return time.Unix((day-julian1970)*secondsPerDay, nanos)
	}
	if c.unit == table.Day {
		return time.Unix(signed(v)*secondsPerDay, 0)
	}
	perSecond := int64(time.Second / c.unit)
	return time.Unix(signed(v)/perSecond, signed(v)%perSecond*int64(c.unit))
}

func (c *column) time() (time.Time, time.Duration, error) {
	if c.unit == 0 {
		return c.times.Parse(c.text)
	}
	t := c.when.UTC()
	if t.Year() < 1000 || t.Year() > 9999 {
		return t, 0, fmt.Errorf("the year %d is not a real one; was the column written in another unit?", t.Year())
	}
	if !c.local {
		return t, c.unit, nil
	}
	t, err := c.times.Local(t)
	return t, c.unit, err
}
