// Package jsonline walks over a line that holds a JSON object.
package jsonline

import (
	"bytes"
	"iter"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/mdz/mdz/internal/input/charset"
)

// MaxDepth is how deep the decoder lets objects and arrays nest.
const MaxDepth = 10000

// A Scanner reads one line at a time, in place. After a fault in the line it yields nothing more.
// The zero Scanner is ready for Start.
type Scanner struct {
	decoder jsontext.Decoder
	source  bytes.Buffer
	line    []byte
	failed  bool
	// decoded holds the last string that had an escape.
	decoded []byte
}

// SkipSpace removes what JSON takes for white space from the start of text.
func SkipSpace(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t' || text[0] == '\r' || text[0] == '\n') {
		text = text[1:]
	}
	return text
}

// Start begins a line, and reports whether it starts as an object does.
func (s *Scanner) Start(line []byte) bool {
	s.line = SkipSpace(bytes.TrimPrefix(line, []byte(charset.Mark)))
	if len(s.line) == 0 || s.line[0] != '{' {
		return false
	}
	// Refusing the braces of program text here spares the decoder the making of an error.
	if inside := SkipSpace(s.line[1:]); len(inside) == 0 || inside[0] != '"' && inside[0] != '}' {
		return false
	}
	s.source = *bytes.NewBuffer(s.line)
	s.decoder.Reset(&s.source, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	s.failed = false
	return true
}

// Next returns '{' or '[' if the next value starts so.
func (s *Scanner) Next() byte { return byte(s.decoder.PeekKind()) }

// Value reads the next value whole, and returns it as it is written. It returns nil after a fault.
func (s *Scanner) Value() []byte {
	value, err := s.decoder.ReadValue()
	if err != nil {
		s.failed = true
		return nil
	}
	return value
}

// Members enters an object and yields the decoded name of each member. The caller reads the member's value.
func (s *Scanner) Members() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for s.token(); s.goesOn('}'); {
			name := s.Value()
			if name == nil || !yield(s.Decode(name)) {
				return
			}
		}
	}
}

// Elements enters an array and yields once for each element, which the caller reads.
func (s *Scanner) Elements(yield func() bool) {
	for s.token(); s.goesOn(']'); {
		if !yield() {
			return
		}
	}
}

func (s *Scanner) token() {
	if _, err := s.decoder.ReadToken(); err != nil {
		s.failed = true
	}
}

// goesOn reads the closing bracket if it is next.
func (s *Scanner) goesOn(closing byte) bool {
	if !s.failed && s.Next() == closing {
		s.token()
		return false
	}
	return !s.failed
}

// Rest returns what has not been read of the line.
func (s *Scanner) Rest() []byte { return s.line[s.decoder.InputOffset():] }

// Done reports whether the object, which has been read, is valid and is all of the line.
func (s *Scanner) Done() bool { return !s.failed && len(SkipSpace(s.Rest())) == 0 }

// IsObject reports whether a line is one valid object.
func (s *Scanner) IsObject(line []byte) bool {
	return s.Start(line) && s.Value() != nil && s.Done()
}

// IsString reports whether a text is one valid string.
func IsString(text []byte) bool {
	_, err := jsontext.AppendUnquote(nil, text)
	return err == nil
}

// IsTooDeep reports whether a line nests deeper than MaxDepth before it has any other fault.
func (s *Scanner) IsTooDeep(line []byte) bool {
	if len(line) <= MaxDepth || !s.Start(line) {
		return false
	}
	for s.token(); !s.failed && s.decoder.StackDepth() > 0; s.token() {
		if s.decoder.StackDepth() == MaxDepth && (s.Next() == '{' || s.Next() == '[') {
			return true
		}
	}
	return false
}

// Decode returns the text of a quoted string, which is valid until the next call or the next name.
// Half a surrogate pair, and a byte that is not UTF-8, become U+FFFD.
func (s *Scanner) Decode(quoted []byte) []byte {
	for _, b := range quoted {
		if b == '\\' || b >= utf8.RuneSelf {
			s.decoded, _ = jsontext.AppendUnquote(s.decoded[:0], quoted) // Its errors are those replacements.
			return s.decoded
		}
	}
	return quoted[1 : len(quoted)-1]
}

// PlainValue returns the string, number or word that text starts with, if that has no escape. It is far quicker
// than a Scanner, and agrees with one wherever that finds a valid value.
func PlainValue(text []byte) (value []byte, ok bool) {
	if len(text) > 0 && text[0] == '"' {
		for i := 1; i < len(text) && text[i] != '\\' && text[i] >= ' '; i++ {
			if text[i] == '"' {
				return text[:i+1], true
			}
		}
		return nil, false
	}
	for i, b := range text {
		switch b {
		case ',', '}', ' ':
			return text[:i], i > 0
		case '"', '{', '[', '\t', '\r', '\n':
			return nil, false
		}
	}
	return nil, false
}
