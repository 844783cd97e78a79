package index

import (
	"bytes"

	"github.com/mdz/mdz/internal/method/literal"
)

// JSON may write any character as an escape, so a search for a field's value must allow for those. They are
// too short to have a gram, and would let every group pass. So each group says which kinds it has.

// An escapeSet is stored among the flags of a group.
type escapeSet byte

const (
	escapedSign   escapeSet = 8 << iota // \u002 or \u003, which take in the digits
	escapedLetter                       // \u004 to \u007
	escapedOther                        // any other \u
	escapedSlash                        // \/

	allEscapes = escapedSign | escapedLetter | escapedOther | escapedSlash
)

// escapeAt returns the kinds that an escape may be of, given some of the text after its backslash.
func escapeAt(rest []byte) escapeSet {
	const ascii = "u00"
	switch {
	case len(rest) > 0 && rest[0] == '/':
		return escapedSlash
	case len(rest) == 0 || rest[0]|0x20 != 'u':
		return 0
	case len(rest) <= len(ascii):
		return escapedSign | escapedLetter | escapedOther
	case string(rest[1:len(ascii)]) != ascii[1:] || rest[len(ascii)] < '2' || rest[len(ascii)] > '7':
		return escapedOther
	case rest[len(ascii)] <= '3':
		return escapedSign
	default:
		return escapedLetter
	}
}

func escapesIn(text []byte) (set escapeSet) {
	for {
		at := bytes.IndexByte(text, '\\')
		if at < 0 {
			return set
		}
		text = text[at+1:]
		set |= escapeAt(text)
	}
}

// escapesStarting returns kinds of which a text with the literal has one, or none if that is not known.
func escapesStarting(l literal.Literal) escapeSet {
	if text := l.Text(); len(text) > 0 && text[0] == '\\' {
		return escapeAt([]byte(string(text[1:])))
	}
	return 0
}

// withEscapes returns the groups that may have an escape of one of the kinds.
func (x *Index) withEscapes(kinds escapeSet) (groups GroupSet) {
	for i := range x.Groups {
		if x.Groups[i].escapes&kinds != 0 {
			groups |= 1 << i
		}
	}
	return groups
}
