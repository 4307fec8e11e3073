// Package journeys holds only tests. Each walks the real window from the
// welcome page to what one kind of user came for: the surveyor with the mouse,
// the researcher and the staff with the keyboard alone.
package journeys
