package lines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"shadowfix/site"
)

// Limits on what a packed file may unpack to. Logs shrink about tenfold.
const (
	maxUnpacked = 64 << 30
	maxRatio    = 200
	// anyRatioBelow is the size up to which the ratio is not held against a file.
	anyRatioBelow = 128 << 20
)

// Open returns the lines of a file. Of a workbook's sheets it takes the first
// that fits best. The file is read once, so it may be a pipe.
func Open(path string, sheet string, fit func(*Reader) int) (*Reader, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = fmt.Errorf("%s is a folder, not a file", path)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	raw := &counter{Reader: file}
	l, err := decode(path, raw, sheet, fit)
	if err != nil {
		file.Close()
		return nil, err
	}
	l.closers = append(l.closers, file)
	if l.done == nil && info.Size() > 0 {
		l.done = func() float64 { return min(float64(raw.n)/float64(info.Size()), 1) }
	}
	return l, nil
}

// decode tells what a file is from its first bytes, never from its name.
func decode(path string, raw *counter, sheet string, fit func(*Reader) int) (*Reader, error) {
	in := bufio.NewReader(raw)
	if magic, _ := in.Peek(2); string(magic) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("%s is a damaged gzip file: %w", path, err)
		}
		in = bufio.NewReader(&unpacker{from: unpacked, packed: raw})
	}
	start, _ := in.Peek(in.Size())
	var text io.Reader = in
	switch order, wide := utf16Order(start); {
	case binaryKind(start) != "":
		return nil, fmt.Errorf("%s is %s, which is neither text nor an xlsx workbook; export its data as CSV", path, binaryKind(start))
	case bytes.HasPrefix(start, []byte("PK\x03\x04")):
		return openWorkbook(path, in, sheet, fit)
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return nil, fmt.Errorf("%s is an xls workbook or has a password; save it as xlsx or CSV", path)
	case wide:
		text = transform.NewReader(in, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
	case binary(start):
		return nil, fmt.Errorf("%s is a binary file, which is neither text nor an xlsx workbook; export its data as CSV", path)
	}
	l, err := newReader(path, text, jsonList.Match(start))
	if err == nil && l.empty() {
		err = fmt.Errorf("%s is empty", path)
	}
	return l, err
}

// jsonList starts a list of objects, which programs write on one line however long it is.
var jsonList = regexp.MustCompile(`^\x{feff}?\s*\[\s*\{\s*"`)

// utf16Order recognises UTF-16, which Excel and PowerShell write, by its mark
// or by the zero halves of its first two letters.
func utf16Order(start []byte) (order unicode.Endianness, ok bool) {
	switch {
	case len(start) < 4:
		return order, false
	case start[0] == 0xff && start[1] == 0xfe, start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0:
		return unicode.LittleEndian, true
	case start[0] == 0xfe && start[1] == 0xff, start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0:
		return unicode.BigEndian, true
	}
	return order, false
}

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}

// unpacker holds a gzip stream to the limits.
type unpacker struct {
	from   io.Reader
	packed *counter
	n      int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.from.Read(p)
	u.n += int64(n)
	switch {
	case u.n > maxUnpacked:
		return 0, fmt.Errorf("it unpacks to more than the limit of %d GiB", maxUnpacked>>30)
	case u.n > anyRatioBelow && u.n > maxRatio*u.packed.n:
		return 0, fmt.Errorf("it unpacks to more than the limit of %d times its size", maxRatio)
	case err != nil && !errors.Is(err, io.EOF):
		return n, fmt.Errorf("the gzip file is damaged or cut short: %w", err)
	}
	return n, err
}

// Report tells progress how far l has come.
func (l *Reader) Report(progress site.Progress) {
	if progress == nil {
		return
	}
	done := site.Unknown
	if l.done != nil {
		done = l.done()
	}
	progress("Reading "+filepath.Base(l.Path), done)
}
