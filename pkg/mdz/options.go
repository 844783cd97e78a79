package mdz

import (
	"fmt"
	"math"
	"runtime"

	"github.com/mdz/mdz/internal/container/parity"
	"github.com/mdz/mdz/internal/machine/memory"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/pkg/code"
)

// The levels run from BestSpeed, which codes single words, to BestCompression.
const (
	BestSpeed       = method.MinLevel
	DefaultLevel    = method.DefaultLevel
	BestCompression = method.MaxLevel
)

// A Decoder is a way of finding the ends of codewords. All give the same text.
type Decoder int

const (
	// AutoDecoder takes the faster one that applies.
	AutoDecoder = Decoder(method.Auto)
	// TableDecoder reads any code, a byte at a time.
	TableDecoder = Decoder(method.Table)
	// ParallelDecoder reads D codes only, many bits at a time.
	ParallelDecoder = Decoder(method.Parallel)
)

// An Option adjusts a function of this package. Functions ignore options that
// do not concern them. A value out of range is reported with [ErrOption]: by a
// Writer at its first use, and by everything else at once.
type Option func(*settings)

type settings struct {
	level, threads, parity int
	code                   code.Code
	index                  bool
	decoder                Decoder
	maxOutput              int64
	memoryLimit            int64
	progress, fineProgress func(textBytes int64)
	damageReport           func(error)
}

// WithLevel sets the compression level.
func WithLevel(level int) Option { return func(s *settings) { s.level = level } }

// WithCode packs every segment as words in that code. The default, the zero
// Code, picks the smallest code for each segment, or another method where words do not suit.
func WithCode(c code.Code) Option { return func(s *settings) { s.code = c } }

// WithParity adds Reed-Solomon parity of that share of the compressed size, from 0 to 50 percent.
func WithParity(percent int) Option { return func(s *settings) { s.parity = percent } }

// WithIndex says whether a Writer adds a search index, with which a search of a file that can seek reads
// little more than the parts that hold its pattern. It takes at most 1% of the text. The default is none.
func WithIndex(on bool) Option { return func(s *settings) { s.index = on } }

// WithThreads sets how many goroutines share the work. The default, 0, is one for each processor. The output never depends on it.
func WithThreads(n int) Option { return func(s *settings) { s.threads = n } }

// WithProgress makes a Writer call report, after each segment, with the size of the text that it has just packed.
func WithProgress(report func(textBytes int64)) Option {
	return func(s *settings) { s.progress = report }
}

// WithFineProgress makes a Writer call report also while it packs a segment, with an estimate of
// how much more text it has dealt with. By the end of each segment the sizes add up to those that
// [WithProgress] gives. Calls do not overlap, but may come from any goroutine.
func WithFineProgress(report func(textBytes int64)) Option {
	return func(s *settings) { s.fineProgress = report }
}

// WithMemoryLimit keeps a Writer, a Reader, a File or a search within about n bytes, which are at
// least 32 MiB and include the share of a small Go program. The default, 0, is [MemoryLimit].
//
// A limit that is given is for each of them alone. The default is the whole process's, so Writers share
// it: where it is too low for all of them, they take turns to pack, and may write shorter segments.
//
// Fewer threads are used first, and fewer vocabularies kept, which changes only the speed. A Writer
// that still cannot fit writes shorter segments, so its output then differs and is somewhat larger.
// Work that cannot fit at all fails with [ErrLimit]: parity on all but a short text needs 108 MiB.
func WithMemoryLimit(n int64) Option { return func(s *settings) { s.memoryLimit = n } }

// MemoryLimit returns the limit that applies by default, or [math.MaxInt64] if there is none. It is the
// lowest of GOMEMLIMIT and, on Linux, of what the control group, ulimit -v and ulimit -d leave to the program.
func MemoryLimit() int64 { return memory.Detect().Bytes }

// WithDecoder chooses the decoder.
func WithDecoder(d Decoder) Option { return func(s *settings) { s.decoder = d } }

// WithMaxOutput fails with [ErrLimit] rather than unpack, search or recover more than n bytes of text.
func WithMaxOutput(n int64) Option { return func(s *settings) { s.maxOutput = n } }

// WithDamageReport makes a Reader go on past damage: it calls report with the error, which wraps
// [ErrCorrupt], and leaves out the text that fails its checksums. [OpenSalvage] does the same for ranges.
func WithDamageReport(report func(error)) Option {
	return func(s *settings) { s.damageReport = report }
}

// fillDefaults gives zero settings, which settle never returns without an error, their defaults.
func (s *settings) fillDefaults() {
	if s.level == 0 {
		*s, _ = settle(nil)
	}
}

func settle(options []Option) (settings, error) {
	s := settings{level: DefaultLevel, maxOutput: math.MaxInt64}
	for _, option := range options {
		option(&s)
	}
	if s.threads == 0 {
		s.threads = runtime.GOMAXPROCS(0)
	}
	switch {
	case s.level < BestSpeed || s.level > BestCompression:
		return s, fmt.Errorf("%w: level %d is not from %d to %d", ErrOption, s.level, BestSpeed, BestCompression)
	case s.parity < 0 || s.parity > parity.MaxPercent:
		return s, fmt.Errorf("%w: parity %d is not from 0 to %d percent", ErrOption, s.parity, parity.MaxPercent)
	case s.threads < 0:
		return s, fmt.Errorf("%w: %d threads", ErrOption, s.threads)
	case s.decoder < AutoDecoder || s.decoder > ParallelDecoder:
		return s, fmt.Errorf("%w: decoder %d", ErrOption, s.decoder)
	case s.maxOutput < 0:
		return s, fmt.Errorf("%w: a maximum output of %d bytes", ErrOption, s.maxOutput)
	case s.memoryLimit != 0 && s.memoryLimit < segment.LeastMemory:
		return s, fmt.Errorf("%w: a memory limit of %d bytes; at least %d MiB are needed", ErrOption, s.memoryLimit, segment.LeastMemory>>20)
	}
	return s, nil
}

func (s *settings) allowOutput(n int64) error {
	return segment.AllowText(n, s.maxOutput)
}

func (s *settings) budget() segment.Budget {
	if s.memoryLimit == 0 {
		return segment.Budget(memory.Detect())
	}
	return segment.Budget{Bytes: s.memoryLimit, Origin: "the memory limit"}
}

func (s *settings) loading(demand method.Demand) segment.Options {
	return segment.Options{Threads: s.threads, Decoder: method.Decoder(s.decoder), Demand: demand, Budget: s.budget()}
}
