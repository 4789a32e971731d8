package data

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/parquet-go/parquet-go"
)

// Parquet's own checksums leave out the page headers and the footer, where one
// wrong bit can ask for gigabytes. So every file carries a checksum of all its
// other bytes in its metadata, which is checked before the file is parsed.
const (
	sealKey        = "tapdip.checksum"
	sealPrefix     = "tapdip-crc32c:"
	checksumDigits = 8
	blankSeal      = sealPrefix + "00000000"
)

var errNoSeal = errors.New("it is cut short, or another program rewrote it")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// sealOf returns the place of the checksum in file, and what belongs there.
// The place is nil if there is none.
func sealOf(file []byte) (place, want []byte) {
	start := bytes.LastIndex(file, []byte(sealPrefix))
	if start < 0 || start+len(blankSeal) > len(file) {
		return nil, nil
	}
	start += len(sealPrefix)
	end := start + checksumDigits
	sum := crc32.Checksum(file[:start], castagnoli)
	sum = crc32.Update(sum, castagnoli, file[end:])
	return file[start:end], fmt.Appendf(nil, "%08x", sum)
}

// seal fills in the checksum of a file that was written with blankSeal.
func seal(file []byte) {
	place, sum := sealOf(file)
	copy(place, sum)
}

// parseSealed checks a file's checksum and hands the opened file to use.
func parseSealed(file []byte, use func(*parquet.File) error) (err error) {
	switch place, want := sealOf(file); {
	case place == nil:
		return errNoSeal
	case !bytes.Equal(place, want):
		return errors.New("its checksum does not match")
	}
	defer func() {
		// The Parquet library panics on a schema that it cannot convert.
		if p := recover(); p != nil {
			err = fmt.Errorf("%v", p)
		}
	}()
	f, err := parquet.OpenFile(bytes.NewReader(file), int64(len(file)),
		parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return err
	}
	return use(f)
}
