package store

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"shadowfix/internal/testkit/expect"
)

func TestTheSlowerOfTwoMakersReplacesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "room")
	expect.NoError(t, publish(path, func(draft string) error {
		if s, err := Create(path); !errors.Is(err, ErrInUse) {
			t.Errorf("a project that another is making was made as %v, %v", s, err)
		}
		return os.WriteFile(draft, []byte("first"), 0o600)
	}))
	if _, err := Create(path); !errors.Is(err, ErrExists) {
		t.Errorf("making it again gave %v", err)
	}
	if files := contents(t, filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestWhatAKilledMakerLeftGoesAtTheNextTry(t *testing.T) {
	path := filepath.Join(t.TempDir(), "room")
	for _, left := range []string{".new.draft", ".new.draft-journal", ".lock"} {
		expect.NoError(t, os.WriteFile(path+left, []byte("half"), 0o600))
	}
	s, err := Create(path)
	expect.NoError(t, err)
	sound(t, s)
	expect.NoError(t, s.Close())
	if files := contents(t, filepath.Dir(path)); len(files) != 1 {
		t.Errorf("the folder holds %d files", len(files))
	}
}
