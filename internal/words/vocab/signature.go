package vocab

import (
	"encoding/binary"
	"math/bits"
)

// The signature tells which runs of tokens may hold a piece of text, so that a look-up decodes
// only those. It is a Bloom filter of each run's 4-grams, stored with one row for each hash
// value and one column for each run: a look-up ANDs the rows of its grams.
const (
	gramBytes        = 4
	maxSignatureRows = 1024
	// rowsPerToken gives a gram about one bit. More would make the file larger than it makes a search quicker.
	rowsPerToken = 3
)

func (s *Stored) signatureRowBytes() int { return (s.runCount(s.Tokens) + 7) / 8 }

// signatureRow returns the row of the gram with which text starts. Setting bit 5 of each byte
// makes the ASCII letters small.
func (s *Stored) signatureRow(text []byte) int {
	hash := (binary.LittleEndian.Uint32(text) | 0x20202020) * 0x9e3779b1
	return int(uint64(hash) * uint64(s.signatureRows) >> 32)
}

// sign enters the token with that index.
func (s *Stored) sign(index int, text []byte) {
	run := uint(index >> s.runBits)
	column, bit, rowBytes := s.signature[run/8:], byte(1)<<(run%8), s.signatureRowBytes()
	for at := 0; at+gramBytes <= len(text); at++ {
		column[s.signatureRow(text[at:])*rowBytes] |= bit
	}
	for _, r := range string(text) {
		// These two fold to ASCII letters, so any gram might stand for them.
		for row := 0; (r == '\u017f' || r == '\u212a') && row < s.signatureRows; row++ {
			column[row*rowBytes] |= bit
		}
	}
}

// HasSignature reports whether a look-up may get by with some of the tokens.
func (s *Stored) HasSignature() bool { return s.signatureRows > 0 }

// Runs has a bit for each run of tokens.
type Runs []byte

func (r Runs) has(run int) bool { return r[run/8]>>(run%8)&1 != 0 }

// Count returns the number of runs in the set.
func (r Runs) Count() (n int) {
	for _, eight := range r {
		n += bits.OnesCount8(eight)
	}
	return n
}

// Join adds the runs of other, and leaves there only those that were new.
func (r Runs) Join(other Runs) {
	for i := range r {
		other[i] &^= r[i]
		r[i] |= other[i]
	}
}

// runsUpTo returns the runs that hold the first n tokens.
func (v *Vocabulary) runsUpTo(n int) Runs {
	runs := make(Runs, v.signatureRowBytes())
	for run := range v.runCount(n) {
		runs[run/8] |= 1 << (run % 8)
	}
	return runs
}

// AllRuns returns every run.
func (v *Vocabulary) AllRuns() Runs { return v.runsUpTo(v.Tokens) }

// IrregularRuns returns the runs with a token that may not be spaced at both ends.
func (v *Vocabulary) IrregularRuns() Runs { return v.runsUpTo(v.Irregular) }

// RunsHolding returns the runs in which a regular token may hold text, and whether those are most.
// If folded is set, it may hold the text in any letter case.
func (v *Vocabulary) RunsHolding(text []byte, folded bool) (runs Runs, most bool) {
	runs = v.AllRuns()
	for at := 0; v.signatureRows > 0 && at+gramBytes <= len(text); at++ {
		if folded && binary.LittleEndian.Uint32(text[at:])&0x80808080 != 0 {
			continue
		}
		for i, row := range v.signature[v.signatureRow(text[at:])*len(runs):][:len(runs)] {
			runs[i] &= row
		}
	}
	return runs, runs.Count() > v.runCount(v.Tokens)/2
}
