package app

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"shadowfix/internal/render/words"
)

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Mistake marks err as an error in what was asked for, rather than in doing it.
func Mistake(err error) error { return mistake{err} }

// IsMistake reports whether err, or any error that it wraps, is a Mistake.
func IsMistake(err error) bool { return errors.As(err, &mistake{}) }

// Sentence returns an error's or a warning's text with a capital and a full
// stop. A first word that is a method's or a file's name keeps its spelling.
func Sentence(text string) string {
	text = strings.TrimSpace(text)
	if text == "" {
		return ""
	}
	word, _, _ := strings.Cut(text, " ")
	if _, err := Method(word); err != nil && !strings.ContainsAny(word, `./\:`) {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if !strings.ContainsAny(text[len(text)-1:], ".?!") {
		text += "."
	}
	return text
}

// Listed quotes up to most names, and counts the rest.
func Listed(names []string, most int) string {
	quoted := make([]string, len(names))
	for i, name := range names[:min(len(names), most)] {
		quoted[i] = strconv.Quote(name)
	}
	return words.List(quoted, most)
}
