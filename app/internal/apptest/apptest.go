// Package apptest makes projects for the tests of the packages below app.
package apptest

import (
	"database/sql"
	"path/filepath"
	"testing"

	"shadowfix/app/project"
	"shadowfix/internal/testkit/expect"
	"shadowfix/readers/sim"
)

// Room returns a project with the site of a built-in scene, and no recordings.
func Room(tb testing.TB, name string) (*project.Project, sim.Scene) {
	tb.Helper()
	scene, err := sim.Load(name)
	expect.NoError(tb, err)
	p, err := project.Create(filepath.Join(tb.TempDir(), name+project.Extension))
	expect.NoError(tb, err)
	tb.Cleanup(func() { _ = p.Close() })
	expect.NoError(tb, p.SetLayout(scene.Layout()))
	return p, scene
}

// SQL runs a statement behind the project's back, and returns how many rows it changed.
func SQL(tb testing.TB, p *project.Project, statement string) (rows int64) {
	tb.Helper()
	db, err := sql.Open("sqlite3", p.Path())
	expect.NoError(tb, err)
	defer db.Close()
	result, err := db.Exec(statement)
	expect.NoError(tb, err)
	rows, _ = result.RowsAffected()
	return rows
}
