package app

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"shadowfix/internal/analysis/evaluation"
	"shadowfix/site"
)

// CheckFolder says, before any long work, whether a file stands where WriteFolder needs a folder.
func CheckFolder(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return Mistake(fmt.Errorf("%s is a file, and the exports need a folder", dir))
	}
	return nil
}

// WriteFolder writes exports into a folder, which it makes if need be.
func WriteFolder(ctx context.Context, dir string, files []evaluation.File, progress site.Progress) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	taken := map[string]bool{}
	for i, f := range files {
		name := FileName(f.Name)
		for n := 2; taken[strings.ToLower(name)]; n++ {
			name = FileName(fmt.Sprintf("%d-%s", n, f.Name))
		}
		taken[strings.ToLower(name)] = true
		progress.Report("Writing "+name, float64(i)/float64(len(files)))
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := WriteFile(filepath.Join(dir, name), f.Write); err != nil {
			return err
		}
	}
	return nil
}

// FileName turns a name that holds a user's text into one that any file system takes.
func FileName(name string) string {
	const mostBytes = 200 // which leaves room within 255 for a temporary name
	safe := strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.L, unicode.M, unicode.N) || strings.ContainsRune("-_.", r) {
			return r
		}
		return '_'
	}, name)
	if len(safe) > mostBytes {
		safe = strings.ToValidUTF8(safe[:mostBytes/2], "") + strings.ToValidUTF8(safe[len(safe)-mostBytes/2:], "")
	}
	return strings.TrimLeft(safe, ".-")
}
