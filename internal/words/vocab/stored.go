package vocab

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/segment/method"
)

// runTokens is how many tokens are front-coded together. Runs are decoded in parallel.
const runTokens = 8192

var errCounts = errors.New("invalid vocabulary header")

// Stored is a vocabulary as counts and streams of bits.
type Stored struct {
	Tokens, Phrases int
	// Unspaced counts the first tokens, beside which no space is implied.
	Unspaced int

	spelling, classes, pairs []byte
	runs                     []run
}

type run struct {
	stream    []byte
	textBytes int
}

// Entries returns the number of tokens and phrases.
func (s *Stored) Entries() int { return s.Tokens + s.Phrases }

// Append appends the vocabulary to out.
func (s *Stored) Append(out []byte) []byte {
	number := func(n int) { out = binary.AppendUvarint(out, uint64(n)) }
	stream := func(data []byte) { out = append(binary.AppendUvarint(out, uint64(len(data))), data...) }
	number(s.Tokens)
	number(s.Unspaced)
	number(s.Phrases)
	stream(s.spelling)
	for _, r := range s.runs {
		number(r.textBytes)
		stream(r.stream)
	}
	stream(s.classes)
	return append(out, s.pairs...)
}

// Parse finds the streams, and checks the counts against the limits. Some of those
// follow the size of the segment's text, so that a few bytes cannot ask for much work.
func Parse(data []byte, segmentBytes int) (s Stored, err error) {
	number := func() int {
		value, n := binary.Uvarint(data)
		if n <= 0 {
			err = errCounts
			return 0
		}
		data = data[n:]
		return int(min(value, 1<<29))
	}
	stream := func() (bits []byte) {
		if n := number(); n <= len(data) {
			bits, data = data[:n], data[n:]
		} else {
			err = errCounts
		}
		return bits
	}
	maxEntries, maxTokenBytes := min(2*segmentBytes, MaxEntries), min(segmentBytes, MaxTokenBytes)
	if s.Tokens, s.Unspaced, s.Phrases = number(), number(), number(); s.Entries() > maxEntries {
		return s, fmt.Errorf("%w: more than %d entries", method.ErrLimit, maxEntries)
	}
	s.spelling = stream()
	for first, total := 0, 0; first < s.Tokens && err == nil; first += runTokens {
		textBytes := number()
		if total += textBytes; total > maxTokenBytes {
			return s, fmt.Errorf("%w: more than %d bytes of tokens", method.ErrLimit, maxTokenBytes)
		}
		s.runs = append(s.runs, run{stream(), textBytes})
	}
	s.classes = stream()
	if s.pairs = data; s.Tokens == 0 || s.Unspaced > s.Tokens {
		err = errCounts
	}
	return s, err
}
