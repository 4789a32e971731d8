package input

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

// WorkbookMagic stands for Excel workbooks in [Options.Magic]. They are zip
// archives, which are then left packed.
const WorkbookMagic = "PK\x03\x04"

// maxZipInMemory limits a zip archive that comes from a pipe or from inside
// another. Its table of contents is at its end, so it must be held whole.
const maxZipInMemory = 256 << 20

// A Zip is an open zip archive of several files. They share one limit on expansion.
type Zip struct {
	path    string
	file    *os.File
	disk    *diskReader
	members map[string]*zip.File
	// Paths lists the files in order of name. Each is the archive's path, a slash and the name.
	Paths []string
}

// OpenZip opens a zip archive of several files. For any other file, readable or
// not, it returns nil: [Open] reads those, or says what is wrong with them.
func OpenZip(name string) *Zip {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil
	}
	z := &Zip{path: name, file: file, disk: &diskReader{at: file, size: info.Size()}, members: map[string]*zip.File{}}
	z.list()
	if len(z.Paths) < 2 {
		_ = file.Close()
		return nil
	}
	return z
}

func (z *Zip) list() {
	head := make([]byte, longestMagic)
	if _, err := z.file.ReadAt(head, 0); err != nil || compression(head) != "zip" {
		return
	}
	archive, err := zip.NewReader(z.disk, z.disk.size)
	if err != nil || isDocument(archive) {
		return
	}
	for _, member := range contentsOf(archive) {
		name := z.path + "/" + member.Name
		for z.members[name] != nil { // zip allows one name twice
			name += "~"
		}
		z.members[name] = member
		z.Paths = append(z.Paths, name)
	}
	slices.Sort(z.Paths)
}

// Open opens one of z.Paths.
func (z *Zip) Open(name string, opts Options) (*File, error) {
	member := z.members[name]
	if member == nil {
		return nil, locate(name, os.ErrNotExist)
	}
	f := &File{Path: name, disk: z.disk}
	content, err := f.openMember(member)
	if err != nil {
		return nil, locate(name, err)
	}
	return f.start(f.nextLayer(content, "zip"), opts)
}

// Close releases the archive.
func (z *Zip) Close() error { return z.file.Close() }

// unzip opens the one file in the zip archive that r holds. If that is a workbook
// and opts asks for those, it sets f.Magic and returns nil.
func (f *File) unzip(r io.Reader, opts Options) (io.Reader, error) {
	if f.random == nil {
		whole, err := io.ReadAll(io.LimitReader(r, maxZipInMemory+1))
		if err != nil {
			return nil, err
		}
		if len(whole) > maxZipInMemory {
			return nil, fmt.Errorf("the zip archive is %w (over %d MiB) to be read from a pipe "+
				"or from inside another archive; unpack it first", ErrTooLarge, maxZipInMemory>>20)
		}
		f.random = io.NewSectionReader(bytes.NewReader(whole), 0, int64(len(whole)))
	}
	archive, err := zip.NewReader(f.random, f.random.Size())
	if err != nil {
		return nil, fmt.Errorf("%w: the zip archive has no table of contents; download or copy it again", ErrCutOff)
	}
	if holds(archive, "xl/workbook.xml") && slices.Contains(opts.Magic, WorkbookMagic) {
		f.Magic = WorkbookMagic
		return nil, f.disk.allowUnpacking(archive)
	}
	if isDocument(archive) {
		return nil, fmt.Errorf("%w but a spreadsheet or another office document; save it as CSV", ErrNotText)
	}
	members := contentsOf(archive)
	if len(members) != 1 {
		return nil, fmt.Errorf("the zip archive holds %d files; unpack it and name the one to read", len(members))
	}
	return f.openMember(members[0])
}

func (f *File) openMember(member *zip.File) (io.Reader, error) {
	const encrypted = 1
	if member.Flags&encrypted != 0 {
		return nil, errors.New("the zip archive has a password; unpack it first")
	}
	r, err := member.Open()
	if err != nil {
		return nil, fmt.Errorf("%w; unpack the archive first", err)
	}
	f.closers = append(f.closers, r)
	return r, nil
}

// allowUnpacking applies the limit on expansion to an archive that the caller will
// unpack. Its stated sizes can be trusted, as package zip reads no further.
func (d *diskReader) allowUnpacking(archive *zip.Reader) error {
	const absurd = 1 << 40 // keeps the sum from overflowing
	for _, member := range archive.File {
		if err := d.expand(maxLayers, int64(min(member.UncompressedSize64, absurd)), max(d.size, d.n.Load())); err != nil {
			return err
		}
	}
	return nil
}

// contentsOf lists the files of an archive, without folders and hidden files.
func contentsOf(archive *zip.Reader) []*zip.File {
	return slices.DeleteFunc(slices.Clone(archive.File), func(m *zip.File) bool {
		hidden := strings.HasPrefix(m.Name, "__MACOSX/") || strings.HasPrefix(path.Base(m.Name), ".")
		return m.FileInfo().IsDir() || hidden
	})
}

// isDocument reports whether the archive is a file of Microsoft Office or of OpenDocument.
func isDocument(archive *zip.Reader) bool {
	return holds(archive, "[Content_Types].xml") || holds(archive, "mimetype")
}

func holds(archive *zip.Reader, name string) bool {
	return slices.ContainsFunc(archive.File, func(m *zip.File) bool { return m.Name == name })
}
