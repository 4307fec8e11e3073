//go:build !nogui

package surveypage_test

import (
	"path/filepath"
	"testing"

	"shadowfix/app"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func demoProject(t *testing.T, prepare func(*app.Project) error) string {
	path := filepath.Join(t.TempDir(), "gallery"+app.Extension)
	p, err := app.CreateDemo(t.Context(), path, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := prepare(p); err != nil || p.Close() != nil {
		t.Fatal(err)
	}
	return path
}
