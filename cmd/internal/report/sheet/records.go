package sheet

import (
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"time"
)

// WriteRecords writes structs as a table. It takes the column names from the
// fields' parquet tags, so that a CSV and a Parquet file of the same rows agree.
//
// A field may be a string, a bool, a number, a time or a pointer to one. A nil
// pointer gives an empty cell, as does the zero value of a field tagged optional.
// Fields tagged "-", and lists, are left out.
func WriteRecords[T any](w io.Writer, records []T) error {
	var columns []string
	rows := make([][]Cell, len(records))
	for field := range reflect.TypeFor[T]().Fields() {
		tag := strings.Split(field.Tag.Get("parquet"), ",")
		if tag[0] == "-" || slices.Contains(tag[1:], "list") {
			continue
		}
		nullable := field.Type.Kind() == reflect.Pointer || slices.Contains(tag[1:], "optional")
		columns = append(columns, tag[0])
		for i := range records {
			value := reflect.ValueOf(&records[i]).Elem().FieldByIndex(field.Index)
			cell, ok := Cell{}, true
			if !nullable || !value.IsZero() {
				cell, ok = cellOf(reflect.Indirect(value))
			}
			if !ok {
				return fmt.Errorf("the field %s has no CSV form", field.Name)
			}
			rows[i] = append(rows[i], cell)
		}
	}
	return Write(w, columns, rows)
}

func cellOf(v reflect.Value) (Cell, bool) {
	switch {
	case v.Kind() == reflect.String:
		return Text(v.String()), true
	case v.Kind() == reflect.Bool:
		return Bool(v.Bool()), true
	case v.CanInt():
		return Int(v.Int()), true
	case v.CanUint():
		return Cell{fmt.Sprint(v.Uint())}, true
	case v.CanFloat():
		return Number(v.Float()), true
	}
	t, ok := reflect.TypeAssert[time.Time](v)
	return Text(t.Format(time.RFC3339Nano)), ok
}
