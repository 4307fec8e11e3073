package logfile

import (
	"context"
	"errors"
	"io"

	"shadowfix/site"
)

// WriteReadings writes an exchange file of readings. It runs the stream twice,
// first to learn which columns it needs.
func WriteReadings(ctx context.Context, w io.Writer, readings site.Stream, clock site.Clock, origin site.Origin) error {
	errExtra := errors.New("extra columns")
	err := readings(func(batch []site.Reading) error {
		if NeedsExtraColumns(batch) {
			return errExtra
		}
		return ctx.Err()
	})
	extra := errors.Is(err, errExtra)
	if err != nil && !extra {
		return err
	}
	out := NewReadingWriter(w, clock, extra)
	out.SetOrigin(origin)
	return out.WriteAll(ctx, readings)
}

// WriteAll writes a whole stream, and flushes.
func (w *ReadingWriter) WriteAll(ctx context.Context, readings site.Stream) error {
	if err := readings(func(batch []site.Reading) error { return errors.Join(ctx.Err(), w.Write(batch)) }); err != nil {
		return err
	}
	return w.Flush()
}
