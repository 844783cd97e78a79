package field

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// Needs returns the literals that every selected line holds for its values, and for its keys. The results must not be changed.
func (f *Filter) Needs() (values, keys literal.Need) { return f.values, f.keys }

// keyNeed has at most one choice.
func (c *condition) keyNeed() literal.Need {
	if choice := spellings(`"`, []string{c.lastName()}); choice != nil {
		return literal.Need{choice}
	}
	return nil
}

// valueNeed is empty for a number, which has too many spellings.
func (c *condition) valueNeed() (need literal.Need) {
	add := func(quote string, texts ...string) {
		if choice := spellings(quote, texts); choice != nil {
			need = append(need, choice)
		}
	}
	text := string(c.text)
	switch {
	case c.operator == equal && !c.isQuoted && (text == "true" || text == "false" || text == "null"):
		add("", text)
	case c.operator == equal && c.number == nil:
		add(`"`, text)
	case c.operator == matches:
		if needs := c.pattern.Needs(); needs != nil && len(needs.Any) == 1 && !needs.Folded {
			for _, choice := range needs.Any[0] {
				add("", textsOf(choice)...)
			}
		}
	}
	return need
}

// textsOf leaves out the edges of words, which an escape such as \n can hide.
func textsOf(choice literal.Choice) (texts []string) {
	for _, l := range choice {
		texts = append(texts, string(l.Text()))
	}
	return texts
}

// spellings returns literals of which a line holds one if a string in it has one of the texts, or nil.
// Either the text stands as it is, or one of its characters is escaped.
func spellings(quote string, texts []string) (choice literal.Choice) {
	escapes, ok := escapesOf(strings.Join(texts, ""))
	if !ok {
		return nil
	}
	for _, text := range texts {
		if quote+text == "" {
			return nil
		}
		// A control character is always escaped, and a literal cannot hold a line's end.
		if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
			choice = append(choice, literal.Literal(quote+text+quote))
		}
	}
	for _, escape := range escapes {
		choice = append(choice, literal.Literal(escape))
	}
	return choice
}

// escapesOf returns how the escapes of the characters of a text start. Sixteen characters share one, so they are few.
// It fails for a text with U+FFFD, which is what any invalid byte is decoded to.
func escapesOf(text string) (escapes []string, ok bool) {
	const escaped, letters = "\"\\/\b\f\n\r\t", `"\/bfnrt`
	for _, r := range text {
		if r == utf8.RuneError {
			return nil, false
		}
		if i := strings.IndexRune(escaped, r); i >= 0 {
			escapes = append(escapes, `\`+letters[i:i+1])
		}
		digits := fmt.Sprintf("%04x", utf16.AppendRune(nil, r)[0])[:3]
		// A digit that is a letter may be in either case.
		if i := strings.IndexAny(digits, "abcdef"); i >= 0 {
			digits = digits[:i]
		}
		escapes = append(escapes, `\u`+digits)
	}
	slices.Sort(escapes)
	return slices.Compact(escapes), true
}

func (f *Filter) holdsLiterals(line []byte) bool {
	for _, choice := range slices.Concat(f.values, f.keys) {
		if !slices.ContainsFunc(choice, func(l literal.Literal) bool { return bytes.Contains(line, []byte(string(l))) }) {
			return false
		}
	}
	return true
}
