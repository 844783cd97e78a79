package vocab

import (
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/words/entropy"
)

// The three models of a spelling.
const (
	prefixModel = iota // how many letters a token shares with the one before
	branchModel        // its first own symbol, given the one that it replaces and must sort after
	followModel        // each later symbol, given the one before
	spellingModels
)

// A step is one symbol to be written: from the top, its model (8 bits), its context (12) and itself (12).
type step uint32

func newStep(model int, context, symbol uint16) step {
	return step(model)<<24 | step(context)<<12 | step(symbol)
}

func (s step) model() int   { return int(s >> 24) }
func (s step) context() int { return int(s >> 12 & 0xfff) }
func (s step) symbol() int  { return int(s & 0xfff) }

// Encode fills in the tokens' part of a vocabulary.
func (s *SortedTokens) Encode(stored *Stored) {
	stored.Marks = s.table.Reserved()
	stored.Tokens = len(s.order)
	stored.Irregular = s.irregular
	stored.tokenBytes = s.textBytes
	stored.runBits = s.layout.RunBits

	steps := arena.Dirty[step](s.arena, len(s.symbols)+len(s.order))[:0]
	runEnds := arena.Dirty[uint32](s.arena, stored.runCount(len(s.order)))[:0]
	for run := range slices.Chunk(s.order, 1<<s.layout.RunBits) {
		steps = s.frontCode(steps, run)
		runEnds = append(runEnds, uint32(len(steps)))
	}
	out := entropy.NewWriter(2 << 10)
	s.writeLetters(out)
	codes := s.writeModels(out, steps)
	stored.spelling = out.Bytes()

	runs := newRunWriter(s.arena, len(runEnds), len(steps))
	from := uint32(0)
	for _, to := range runEnds {
		for _, step := range steps[from:to] {
			codes[step.model()].Write(&runs.Writer, step.context(), step.symbol())
		}
		runs.endRun()
		from = to
	}
	stored.tokenRuns = runs.finish()
	if s.layout.Signed {
		s.sign(stored)
	}
}

// frontCode appends the steps that spell a run of tokens.
func (s *SortedTokens) frontCode(steps []step, run []uint32) []step {
	before := []uint16{0}
	for _, index := range run {
		spelling := s.spelling(index)
		at := 0
		for spelling[at] == before[at] && spelling[at] >= endings {
			at++
		}
		lettersBefore := min(len(before)-1, prefixContexts-1)
		steps = append(steps, newStep(prefixModel, uint16(lettersBefore), uint16(at)))
		steps = append(steps, newStep(branchModel, before[at], spelling[at]))
		for ; spelling[at] >= endings; at++ {
			steps = append(steps, newStep(followModel, spelling[at], spelling[at+1]))
		}
		before = spelling
	}
	return steps
}

func (s *SortedTokens) writeLetters(out *entropy.Writer) {
	out.Gamma(len(s.letters))
	lastCode, lastDistance := -1, 0
	for _, unit := range s.letters {
		code := s.alphabet.codes[unit]
		capital := s.alphabet.codes[s.alphabet.capital[unit]]
		out.Gamma(code - lastCode - 1)
		if capital-code == lastDistance {
			out.Gamma(0)
		} else {
			out.Gamma(capital + 1)
		}
		lastCode = code
		lastDistance = capital - code
	}
}

func (s *SortedTokens) writeModels(out *entropy.Writer, steps []step) (codes [spellingModels]entropy.Codes) {
	symbols := int(endings) + len(s.letters)
	tallies := [spellingModels]*entropy.Tally{
		prefixModel: entropy.NewTally(s.arena, prefixContexts, prefixSymbols),
		branchModel: entropy.NewTally(s.arena, symbols, symbols),
		followModel: entropy.NewTally(s.arena, symbols, symbols),
	}
	for _, step := range steps {
		tallies[step.model()].Add(step.context(), step.symbol())
	}
	for model, tally := range tallies {
		codes[model] = tally.WriteTables(out)
	}
	return codes
}

func (s *SortedTokens) sign(stored *Stored) {
	stored.signatureRows = min(rowsPerToken<<s.layout.RunBits, maxSignatureRows)
	stored.signature = arena.Make[byte](s.arena, stored.signatureRows*stored.signatureRowBytes())
	for i := s.irregular; i < len(s.order); i++ {
		text, _ := s.token(s.order[i])
		stored.sign(i, text)
	}
}

// A runWriter writes streams end to end.
type runWriter struct {
	entropy.Writer
	bounds [][2]uint32
	start  uint32
}

func newRunWriter(a *arena.Arena, runs, expectedBytes int) *runWriter {
	return &runWriter{Writer: entropy.AppendTo(arena.Dirty[byte](a, expectedBytes)[:0]), bounds: arena.Dirty[[2]uint32](a, runs)[:0]}
}

func (w *runWriter) endRun() {
	end := uint32(w.Align())
	w.bounds = append(w.bounds, [2]uint32{w.start, end})
	w.start = end
}

func (w *runWriter) finish() runs { return runs{w.Bytes(), w.bounds} }
