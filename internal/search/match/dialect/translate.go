// Package dialect reads grep's extended and basic regular expressions. It rewrites them
// in the syntax of Go's parser, and mends the tree where that syntax falls short.
package dialect

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/method/literal"
)

// A Syntax is a way of writing patterns.
type Syntax int

// The syntaxes are those of grep -E, -G and -F.
const (
	Extended Syntax = iota
	Basic
	Fixed
)

// Options say how to read a pattern.
type Options struct {
	Syntax     Syntax
	IgnoreCase bool
}

// IsPlain reports at a glance that a pattern stands for its own text. It may overlook one that does.
func (s Syntax) IsPlain(pattern string) bool {
	return s == Fixed || !strings.ContainsAny(pattern, `\.[*^$+?(){|`)
}

// A Translation is a pattern in Go's syntax, and what was learnt of it on the way.
type Translation struct {
	Expression string
	// Texts is set if the pattern is only a choice between plain texts.
	Texts []string
	// HasCharacter and HasCapital concern the characters that the pattern names, also in brackets.
	HasCharacter, HasCapital bool
}

// A role is what the last thing read means to a repeat that follows it.
type role int

const (
	branchStart role = iota
	atom
	lineAnchor
	wordAnchor
)

type translator struct {
	Options
	Translation
	rest string
	out  []byte

	// last is the role of the item that starts at out[lastStart].
	last      role
	lastStart int
	// groups holds where each open group starts in out.
	groups []int
	// text is the characters of the branch at hand, and hasOperator says that the pattern has more than characters and bars.
	text        []byte
	hasOperator bool
}

// Translate reads one pattern. Parse may still refuse the result.
func Translate(pattern string, o Options) (Translation, error) {
	t := translator{Options: o, rest: pattern}
	for t.rest != "" {
		if err := t.item(); err != nil {
			return Translation{}, err
		}
	}
	if len(t.groups) > 0 {
		return Translation{}, errors.New("missing closing )")
	}
	t.Expression = string(t.out)
	t.Texts = append(t.Texts, string(t.text))
	if t.hasOperator {
		t.Texts = nil
	}
	return t.Translation, nil
}

func (t *translator) item() error {
	switch {
	case t.Syntax == Fixed:
		t.character(t.nextRune())
	case t.take("["):
		return t.bracket()
	case t.take("."):
		t.add(atom, ".")
	case t.takeOperator("|"):
		t.bar()
	case t.takeOperator("("):
		return t.openGroup()
	case (len(t.groups) > 0 || t.Syntax == Basic) && t.takeOperator(")"):
		return t.closeGroup()
	case (t.Syntax == Extended || t.last == branchStart) && t.take("^"):
		t.add(lineAnchor, "^")
	case t.endsBranch() && t.take("$"):
		t.add(lineAnchor, "$")
	default:
		return t.repeatOrCharacter()
	}
	return nil
}

func (t *translator) take(prefix string) (ok bool) {
	t.rest, ok = strings.CutPrefix(t.rest, prefix)
	return ok
}

// takeOperator takes a sign that the basic syntax writes with a backslash.
func (t *translator) takeOperator(sign string) bool {
	if t.Syntax == Basic {
		return t.take(`\` + sign)
	}
	return t.take(sign)
}

func (t *translator) nextRune() rune {
	r, size := literal.Decode([]byte(t.rest[:min(len(t.rest), utf8.UTFMax)]))
	t.rest = t.rest[size:]
	return r
}

// endsBranch reports whether a dollar sign here would be an anchor.
func (t *translator) endsBranch() bool {
	after := t.rest[1:]
	return t.Syntax == Extended || after == "" || strings.HasPrefix(after, `\)`) || strings.HasPrefix(after, `\|`)
}

// add writes an item that is more than a character.
func (t *translator) add(r role, expression string) {
	t.last = r
	t.lastStart = len(t.out)
	t.out = append(t.out, expression...)
	t.hasOperator = true
}

func (t *translator) character(r rune) {
	t.last = atom
	t.lastStart = len(t.out)
	t.out = t.spell(t.out, r)
	t.text = literal.Encode(t.text, r)
}

// spell appends a character in a form that means the same inside and outside brackets.
func (t *translator) spell(out []byte, r rune) []byte {
	t.HasCharacter = true
	t.HasCapital = t.HasCapital || unicode.IsUpper(r)
	switch {
	case literal.IsStray(r):
		return fmt.Appendf(out, `\x{%x}`, r) // Go's parser refuses the byte itself.
	case r < utf8.RuneSelf && (unicode.IsPunct(r) || unicode.IsSymbol(r)) && r != '_':
		return append(out, '\\', byte(r))
	default:
		return utf8.AppendRune(out, r)
	}
}

func (t *translator) bar() {
	t.out = append(t.out, '|')
	t.last = branchStart
	t.Texts = append(t.Texts, string(t.text))
	t.text = t.text[:0]
}

// openGroup also reads Go's (?flags), (?flags: and (?P<name>. No group captures.
func (t *translator) openGroup() error {
	opening := "(?:"
	if t.Syntax == Extended && t.take("?") {
		startsRest := func(prefix string) bool { return strings.HasPrefix(t.rest, prefix) }
		flags := len(t.rest) - len(strings.TrimLeft(t.rest, "imsU-"))
		switch {
		case slices.ContainsFunc([]string{"=", "!", "<=", "<!"}, startsRest):
			return errors.New("look-ahead and look-behind are not supported")
		case t.take("P<") || t.take("<"):
			t.rest = strings.TrimLeftFunc(t.rest, literal.IsWord)
			if !t.take(">") {
				return errors.New("invalid name of a group")
			}
		case flags < len(t.rest) && (t.rest[flags] == ':' || t.rest[flags] == ')'):
			opening = "(?" + t.rest[:flags+1]
			t.rest = t.rest[flags+1:]
		default:
			return errors.New("(? must start a group such as (?:x) or (?i)")
		}
	}
	t.add(branchStart, opening)
	if !strings.HasSuffix(opening, ")") {
		t.groups = append(t.groups, t.lastStart)
	}
	return nil
}

func (t *translator) closeGroup() error {
	if len(t.groups) == 0 {
		return errors.New(`unmatched \)`)
	}
	t.add(atom, ")")
	innermost := len(t.groups) - 1
	t.lastStart = t.groups[innermost]
	t.groups = t.groups[:innermost]
	return nil
}

// Quote returns an expression for a plain text.
func Quote(text string) string {
	if utf8.ValidString(text) {
		return regexp.QuoteMeta(text)
	}
	t, _ := Translate(text, Options{Syntax: Fixed}) // Any text is a valid pattern.
	return t.Expression
}
