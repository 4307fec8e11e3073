package pdfpage

import (
	"bytes"
	"compress/zlib"
	"encoding/ascii85"
	"fmt"
	"slices"
	"testing"
)

// packed returns a page's lines as a zlib stream, which finish ends.
func packed(finish func(*zlib.Writer) error) []byte {
	var data bytes.Buffer
	w := zlib.NewWriter(&data)
	for i := range 2000 {
		fmt.Fprintf(w, "%d %d m %d %d l S\n", i*7919%1000, i*104729%997, i*31%991, i)
	}
	_ = finish(w) // a buffer takes all
	return data.Bytes()
}

func object(filter string, data []byte) []byte {
	return fmt.Appendf(nil, "4 0 obj\n<< /Filter %s /Length %d >>\nstream\r\n%s\nendstream\nendobj\n", filter, len(data), data)
}

func asText(data []byte) []byte {
	text := make([]byte, ascii85.MaxEncodedLen(len(data)))
	return append(text[:ascii85.Encode(text, data)], "~>"...)
}

func TestOnlyADamagedStreamIsTakenForOne(t *testing.T) {
	whole := packed((*zlib.Writer).Close)
	holed := slices.Concat(whole[:3000], make([]byte, 512), whole[3512:])
	flipped := slices.Concat(whole[:3000], []byte{whole[3000] ^ 4}, whole[3001:])
	for name, c := range map[string]struct {
		pdf     []byte
		damaged bool
	}{
		"whole":           {object("/FlateDecode", whole), false},
		"as text":         {object("[ /ASCII85Decode /FlateDecode ]", asText(whole)), false},
		"no checksum":     {object("/FlateDecode", whole[:len(whole)-4]), false},
		"only flushed":    {object("/FlateDecode", packed((*zlib.Writer).Flush)), false},
		"empty":           {object("/FlateDecode", nil), false},
		"another filter":  {slices.Concat(object("/FlateDecode", whole), object("/DCTDecode", holed)), false},
		"encrypted":       {append(object("/FlateDecode", holed), "trailer << /Encrypt 5 0 R >>"...), false},
		"a lost sector":   {slices.Concat(object("/FlateDecode", whole), object("[/FlateDecode]", holed)), true},
		"a flipped bit":   {object("/FlateDecode", flipped), true},
		"cut short":       {object("/FlateDecode", whole[:3000]), true},
		"damaged as text": {object("[/ASCII85Decode/FlateDecode]", asText(holed)), true},
	} {
		if got := hasDamagedStream(c.pdf); got != c.damaged {
			t.Errorf("%s: damaged is %v", name, got)
		}
	}
}

func FuzzStreams(f *testing.F) {
	whole := packed((*zlib.Writer).Close)
	f.Add(object("/FlateDecode", whole[:200]))
	f.Add(object("[/ASCII85Decode /FlateDecode]", asText(whole[:200])))
	f.Fuzz(func(t *testing.T, pdf []byte) {
		if hasDamagedStream(pdf) && !bytes.Contains(pdf, []byte("/FlateDecode")) {
			t.Error("a file with no compressed stream has a damaged one")
		}
	})
}
