//go:build !nogui

package kit

import (
	"slices"

	"shadowfix/site"
)

// roleLabels are in the order of site.Roles.
var roleLabels = []string{"Baseline: the empty room", "Training: a person at known places", "Run: people to track"}

// RoleSelect chooses what a recording is for.
type RoleSelect struct{ Select }

// NewRoleSelect returns a list of the roles with one chosen.
func NewRoleSelect(role site.Role) *RoleSelect {
	s := &RoleSelect{}
	s.ExtendBaseWidget(s)
	s.SetRole(role)
	return s
}

// SetRole chooses a role, and does not call OnChanged.
func (s *RoleSelect) SetRole(role site.Role) {
	s.Set(roleLabels, roleLabels[slices.Index(site.Roles, role)])
}

// Role returns the chosen role.
func (s *RoleSelect) Role() site.Role { return site.Roles[s.SelectedIndex()] }

// NewKindSelect returns a list of the kinds of node with one chosen.
func NewKindSelect(chosen site.Kind, changed func(site.Kind)) *Select {
	var names []string
	for _, kind := range site.Kinds {
		names = append(names, string(kind))
	}
	return NewSelect(names, string(chosen), func(name string) { changed(site.Kind(name)) })
}
