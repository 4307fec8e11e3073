// Command accuracy writes docs/accuracy.md: every method on every public set.
// It imports the sets into projects and tracks them as the product would.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"

	"shadowfix/app"
)

func main() {
	data := flag.String("data", "../shared/data", "the `folder` that holds the sets")
	out := flag.String("out", "docs/accuracy.md", "the `file` to write")
	flag.Parse()
	if err := run(*data, *out); err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(1)
	}
}

func run(data, out string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if _, err := os.Stat(data); err != nil {
		return fmt.Errorf("the sets are not in %s; name their folder with -data", data)
	}
	var rows []row
	for _, s := range sets {
		fmt.Fprintln(os.Stderr, s.folder)
		more, err := s.measure(ctx, data)
		if err != nil {
			return fmt.Errorf("%s: %w", s.folder, err)
		}
		rows = append(rows, more...)
	}
	return app.WriteFile(out, func(w io.Writer) error { return writePage(w, rows) })
}
