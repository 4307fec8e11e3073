//go:build !nogui

package surveypage_test

import (
	"path/filepath"
	"testing"

	"shadowfix/app/demo"
	"shadowfix/app/project"
	"shadowfix/ui/internal/uitest"
)

func TestMain(m *testing.M) { uitest.Main(m) }

func demoProject(t *testing.T, prepare func(*project.Project) error) string {
	path := filepath.Join(t.TempDir(), "gallery"+project.Extension)
	p, err := demo.Create(t.Context(), path, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := prepare(p); err != nil || p.Close() != nil {
		t.Fatal(err)
	}
	return path
}
