//go:build !nogui

package uitest

import (
	"slices"
	"strconv"
	"strings"
)

// Keyboard is a Window whose user has no mouse. Its Click, Fill, Choose and
// PickFile reach their control with Tab, and expect to see it once it has the focus.
type Keyboard struct{ *Window }

// reach presses Tab until the control that pick names has the focus.
func (k Keyboard) reach(what string, pick func([]item) int) {
	k.t.Helper()
	k.until("Tab to bring "+what+" into focus and into sight", func() bool {
		items := k.look().Items
		i := pick(items)
		if i < 0 || items[i].Disabled {
			return false
		}
		if !items[i].Focused {
			k.xdotool("key", "Tab")
		}
		return items[i].Focused && !items[i].Clipped
	})
}

// Click presses a button or a check box.
func (k Keyboard) Click(text string) {
	k.t.Helper()
	k.reach(strconv.Quote(text), func(items []item) int { return best(items, text) })
	k.Key("space")
}

func (k Keyboard) reachInput(label string) {
	k.t.Helper()
	k.reach("the input "+strconv.Quote(label), func(items []item) int { return labelled(items, label) })
}

// Fill replaces the text of the entry that has that label.
func (k Keyboard) Fill(label, text string) {
	k.t.Helper()
	k.reachInput(label)
	k.Key("ctrl+a", "BackSpace")
	k.Type(text)
}

// Choose opens the drop-down list that has that label, and walks down to an option.
func (k Keyboard) Choose(label, option string) {
	k.t.Helper()
	k.reachInput(label)
	k.Key("space")
	place := slices.Index(k.Texts(), option)
	if place < 0 {
		k.fail("the option " + strconv.Quote(option))
	}
	k.Key(append(slices.Repeat([]string{"Down"}, place+1), "Return")...)
}

// PageDownTo presses Page Down until a text that contains text is in sight.
func (k Keyboard) PageDownTo(text string) {
	k.t.Helper()
	k.until("Page Down to bring "+strconv.Quote(text)+" into sight", func() bool {
		k.xdotool("key", "Next")
		return slices.ContainsFunc(k.look().Items, func(i item) bool { return !i.Clipped && strings.Contains(i.Text, text) })
	})
}

// PickFile answers the file dialog that is open, or about to be.
func (k Keyboard) PickFile(path string) {
	k.t.Helper()
	k.Fill("Path", path)
	k.Key("Return")
}
