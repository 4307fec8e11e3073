package project

import (
	"encoding/json"
	"fmt"
)

// Setting is a value of type T that a project keeps, as JSON, under a key. The
// key and the JSON are part of the project format: T may gain fields later, but
// must always read what it once wrote.
type Setting[T any] struct {
	Key     string
	Default T
}

// Get returns the project's value, or the default if it has none.
func (s Setting[T]) Get(p *Project) (T, error) {
	text, err := p.store.Setting(s.Key)
	if err != nil || text == nil {
		return s.Default, err
	}
	var value T
	if err := json.Unmarshal(text, &value); err != nil {
		return s.Default, fmt.Errorf("%s: setting %s cannot be read: %w", p.Path(), s.Key, err)
	}
	return value, nil
}

// Set stores a value.
func (s Setting[T]) Set(p *Project, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("setting %s cannot be stored: %w", s.Key, err)
	}
	return p.Changed(p.store.SetSetting(s.Key, text))
}

// Update changes a setting with no other update in between.
func (s Setting[T]) Update(p *Project, change func(*T)) error {
	p.editing.Lock()
	defer p.editing.Unlock()
	value, err := s.Get(p)
	if err != nil {
		return err
	}
	change(&value)
	return s.Set(p, value)
}
