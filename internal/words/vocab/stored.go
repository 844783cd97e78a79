package vocab

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/entropy"
)

var errCounts = errors.New("invalid vocabulary header")

// Stored is a vocabulary as counts and streams of bits.
type Stored struct {
	Marks, Tokens, Phrases int
	// Irregular counts the first tokens, whose spacing is stored. The others are spaced at both ends.
	Irregular int

	tokenBytes, classCount int
	// A run has 1<<runBits tokens, or as many phrases.
	runBits int
	// signatureRows is 0 if there is no signature.
	signatureRows int

	spelling, signature, classes, pairTables []byte
	tokenRuns, pairRuns                      runs

	// format1RunBytes holds the size of each run's tokens. It is nil in format 2.
	format1RunBytes []int
}

// runs is streams that lie in data.
type runs struct {
	data   []byte
	bounds [][2]uint32
}

func (r *runs) reader(i int) entropy.Reader {
	from, to := r.bounds[i][0], r.bounds[i][1]
	return entropy.NewPartReader(r.data[from:], int(to-from))
}

// Entries returns the number of marks, tokens and phrases.
func (s *Stored) Entries() int { return s.Marks + s.Tokens + s.Phrases }

func (s *Stored) isFormat1() bool { return s.format1RunBytes != nil }

// runCount returns the number of runs that n tokens or phrases fill.
func (s *Stored) runCount(n int) int { return (n + 1<<s.runBits - 1) >> s.runBits }

// Append appends the vocabulary to out.
func (s *Stored) Append(out []byte) []byte {
	for _, n := range [...]int{s.Tokens, s.Irregular, s.Phrases, s.tokenBytes, s.classCount, s.runBits, s.signatureRows} {
		out = binary.AppendUvarint(out, uint64(n))
	}
	for _, stream := range [...][]byte{s.spelling, s.classes, s.pairTables} {
		out = AppendStream(out, stream)
	}
	out = append(out, s.signature...)
	for _, r := range [...]*runs{&s.tokenRuns, &s.pairRuns} {
		for _, bounds := range r.bounds {
			out = binary.AppendUvarint(out, uint64(bounds[1]-bounds[0]))
		}
		out = append(out, r.data...)
	}
	return out
}

// AppendStream appends bytes after their size.
func AppendStream(out, stream []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(stream))), stream...)
}

// Fields reads the numbers and streams of a model. Past its end it gives nothing, and remembers that.
type Fields struct {
	Rest  []byte
	Short bool
}

// Number caps its result far above every limit, so that sums cannot overflow.
func (f *Fields) Number() int {
	value, n := binary.Uvarint(f.Rest)
	if n <= 0 {
		f.Short = true
		return 0
	}
	f.Rest = f.Rest[n:]
	return int(min(value, 1<<28))
}

// Bytes reads n bytes.
func (f *Fields) Bytes(n int) []byte {
	if n > len(f.Rest) {
		f.Short = true
		return nil
	}
	taken := f.Rest[:n]
	f.Rest = f.Rest[n:]
	return taken
}

// Stream reads what AppendStream wrote.
func (f *Fields) Stream() []byte { return f.Bytes(f.Number()) }

// runs reads the sizes of n runs, and then the runs.
func (f *Fields) runs(a *arena.Arena, n int) runs {
	if n > len(f.Rest) {
		f.Short = true
		return runs{}
	}
	bounds := arena.Dirty[[2]uint32](a, n)
	end := 0
	for i := range bounds {
		start := end
		end = min(end+f.Number(), 1<<28)
		bounds[i] = [2]uint32{uint32(start), uint32(end)}
	}
	return runs{f.Bytes(end), bounds}
}

// Parse finds the streams of a vocabulary with that many marks, and checks its counts.
func Parse(a *arena.Arena, f *Fields, marks, segmentBytes int) (Stored, error) {
	s := Stored{Marks: marks}
	for _, n := range [...]*int{&s.Tokens, &s.Irregular, &s.Phrases, &s.tokenBytes, &s.classCount, &s.runBits, &s.signatureRows} {
		*n = f.Number()
	}
	if err := s.checkLimits(segmentBytes); err != nil {
		return s, err
	}
	if s.classCount == 0 || s.classCount > maxClasses || s.runBits > maxRunBits || s.signatureRows > maxSignatureRows {
		return s, errCounts
	}
	s.spelling = f.Stream()
	s.classes = f.Stream()
	s.pairTables = f.Stream()
	s.signature = f.Bytes(s.signatureRows * s.signatureRowBytes())
	s.tokenRuns = f.runs(a, s.runCount(s.Tokens))
	s.pairRuns = f.runs(a, s.runCount(s.Phrases))
	if f.Short || len(f.Rest) > 0 || s.Entries() == 0 || s.Irregular > s.Tokens {
		return s, errCounts
	}
	return s, nil
}

// ParseFormat1 is Parse for format 1, which has long runs of tokens, each after its sizes, and
// one run of phrases, which follows their tables within one stream.
func ParseFormat1(f *Fields, segmentBytes int) (Stored, error) {
	s := Stored{classCount: 64, runBits: maxRunBits, format1RunBytes: []int{}}
	s.Tokens = f.Number()
	s.Irregular = f.Number()
	s.Phrases = f.Number()
	err := s.checkLimits(segmentBytes)
	s.spelling = f.Stream()
	s.tokenRuns.data = f.Rest
	for i := 0; i < s.runCount(s.Tokens) && err == nil && !f.Short; i++ {
		s.format1RunBytes = append(s.format1RunBytes, f.Number())
		s.tokenBytes += s.format1RunBytes[i]
		size := len(f.Stream())
		end := len(s.tokenRuns.data) - len(f.Rest)
		s.tokenRuns.bounds = append(s.tokenRuns.bounds, [2]uint32{uint32(end - size), uint32(end)})
		err = s.checkLimits(segmentBytes)
	}
	s.classes = f.Stream()
	s.pairTables = f.Rest
	if err == nil && (f.Short || s.Tokens == 0 || s.Irregular > s.Tokens) {
		err = errCounts
	}
	return s, err
}

// checkLimits follows the size of the segment's text, so that a few bytes cannot ask for much work.
func (s *Stored) checkLimits(segmentBytes int) error {
	if most := min(2*segmentBytes, MaxEntries-s.Marks); s.Tokens+s.Phrases > most {
		return fmt.Errorf("%w: more than %d entries", method.ErrLimit, most)
	}
	if most := min(segmentBytes, MaxTokenBytes); s.tokenBytes > most {
		return fmt.Errorf("%w: more than %d bytes of tokens", method.ErrLimit, most)
	}
	return nil
}
