package pdfpage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/color/palette"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/klippa-app/go-pdfium"
	"github.com/klippa-app/go-pdfium/enums"
	pdfiumerrors "github.com/klippa-app/go-pdfium/errors"
	"github.com/klippa-app/go-pdfium/requests"
	"github.com/klippa-app/go-pdfium/webassembly"
	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
)

const (
	// A page is drawn at finestDPI, or coarser to stay within mostPixels. A0 gets 100 dots an inch.
	finestDPI  = 200
	mostPixels = 15_500_000
	// memoryPages is 1 GB, in WebAssembly's pages of 64 KB.
	memoryPages  = 16 << 10
	metresAnInch = 0.0254
	// compilerMemory is in bytes.
	compilerMemory = 350 << 20
)

var errDamaged = errors.New("is damaged, and cannot be read as a PDF; ask for a new copy")

// start returns PDFium, with no access to any file. It lasts as long as the process.
func start() (pdfium.Pdfium, error) {
	// With no limit, four workers take the process to 590 MB.
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(compilerMemory))
	config := wazero.NewRuntimeConfig().WithMemoryLimitPages(memoryPages).
		WithCoreFeatures(api.CoreFeaturesV2 | experimental.CoreFeaturesExceptionHandling)
	compile := func(config wazero.RuntimeConfig) (pdfium.Pool, error) {
		return webassembly.Init(webassembly.Config{
			Context:  experimental.WithCompilationWorkers(context.Background(), min(runtime.GOMAXPROCS(0), 4)),
			MaxTotal: 1, RuntimeConfig: config, FSConfig: wazero.NewFSConfig(), Stdout: io.Discard, Stderr: io.Discard,
		})
	}
	// Compiling takes seconds, so the machine code is kept for the next time.
	var pool pdfium.Pool
	if dir, err := os.UserCacheDir(); err == nil {
		dir = filepath.Join(dir, "shadowfix", "pdfium")
		if cache, err := wazero.NewCompilationCacheWithDir(dir); err == nil {
			if pool, err = compile(config.WithCompilationCache(cache)); err != nil {
				pool, _ = nil, os.RemoveAll(dir)
			}
		}
	}
	if pool == nil {
		var err error
		if pool, err = compile(config); err != nil {
			return nil, err
		}
	}
	debug.FreeOSMemory()
	return pool.GetInstanceWithContext(context.Background())
}

func draw(asked request, page *Page) error {
	reader, err := start()
	if err != nil {
		return fmt.Errorf("could not be drawn: %w", err)
	}
	document, err := reader.OpenDocument(&requests.OpenDocument{File: &asked.PDF})
	switch {
	case errors.Is(err, pdfiumerrors.ErrPassword) || errors.Is(err, pdfiumerrors.ErrSecurity):
		return errors.New("is encrypted; open it with its password and print it to a new PDF, or ask for a copy that has none")
	case err != nil:
		return errDamaged
	}
	count, err := reader.FPDF_GetPageCount(&requests.FPDF_GetPageCount{Document: document.Document})
	if err != nil || count.PageCount < 1 {
		return errDamaged
	}
	if page.Count = count.PageCount; asked.Number < 1 || asked.Number > page.Count {
		return fmt.Errorf("has no page %d: its last is page %d", asked.Number, page.Count)
	}
	tooMuch := fmt.Errorf("has a page %d that is damaged, or takes more than the limit of 1 GB to draw; export it as a PNG", asked.Number)
	chosen := requests.Page{ByIndex: &requests.PageByIndex{Document: document.Document, Index: asked.Number - 1}}
	size, err := reader.GetPageSize(&requests.GetPageSize{Page: chosen})
	if err != nil || !(size.Width >= 1 && size.Height >= 1) {
		return tooMuch
	}
	dpi := int(min(finestDPI, 72*math.Sqrt(mostPixels/(size.Width*size.Height))))
	drawn, err := reader.RenderPageInDPI(&requests.RenderPageInDPI{Page: chosen, DPI: dpi, RenderFlags: enums.FPDF_RENDER_FLAG_ANNOT})
	if err != nil {
		return tooMuch
	}
	rgba, ok := drawn.Result.RenderedImage.(*image.RGBA)
	if !ok {
		return tooMuch
	}
	picture := paletted(rgba)
	page.Pixel, page.Blank = metresAnInch/float64(dpi), bytes.Count(picture.Pix, picture.Pix[:1]) == len(picture.Pix)
	var file bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture)
	page.PNG = file.Bytes()
	return err
}

// paletted lays a picture on white paper, in 216 colours and 32 greys. That is
// enough for a plan, and far quicker to store than full colour.
func paletted(from *image.RGBA) *image.Paletted {
	const greys = 32
	colours := slices.Clone(palette.WebSafe)
	for i := range greys {
		colours = append(colours, color.Gray{Y: uint8(255 * i / (greys - 1))})
	}
	to := image.NewPaletted(from.Rect, colours)
	for y := range from.Rect.Dy() {
		in, out := from.Pix[y*from.Stride:], to.Pix[y*to.Stride:][:to.Rect.Dx()]
		for x := range out {
			r, g, b, a := int(in[4*x]), int(in[4*x+1]), int(in[4*x+2]), int(in[4*x+3])
			if a < 255 { // PDFium's colours are not multiplied by their opacity
				r, g, b = 255-(255-r)*a/255, 255-(255-g)*a/255, 255-(255-b)*a/255
			}
			if max(r, g, b)-min(r, g, b) < 16 {
				out[x] = uint8(len(palette.WebSafe) + (g*(greys-1)+127)/255)
			} else {
				out[x] = uint8(36*((r+25)/51) + 6*((g+25)/51) + (b+25)/51)
			}
		}
	}
	return to
}
