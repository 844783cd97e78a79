// Package words is mdz's own method. It cuts text into tokens, joins those into
// phrases, ranks them all, and writes each as the codeword of its rank.
//
// Where it pays, compound words are cut into pieces, numbers become values and
// repeated tokens become copies. The last two leave marks among the codewords,
// and the rest of what they need in a side stream of the block.
package words

import (
	"encoding/binary"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/phrase"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// Method is the words method of format 2.
type Method struct {
	// Fallback packs the blocks that are not text. It has no model.
	Fallback method.Method
}

// A packer holds a segment on its way from text to codewords.
type packer struct {
	job  method.Job
	plan plan
	// scratch serves one stage after another, and at last holds the phrases.
	scratch *arena.Arena

	// The slices are indexed by block of text.
	texts   [][]byte
	symbols [][]uint32
	copies  [][]copies.Copy
	values  [][]number.Value

	numbers      *number.Plan
	copyEncoder  copies.Encoder
	valueEncoder number.Encoder
	codewords    []uint64 // by symbol
	buffers      [][]byte // by worker
}

// Pack implements method.Method.
func (m Method) Pack(text []byte, job method.Job) (method.Packing, error) {
	return way{Method: m}.pack(text, job)
}

// A way holds the choices that are made before a segment is seen.
type way struct {
	Method
	withoutCopies bool
	// numbers, if set, is the plan of an earlier segment.
	numbers *number.Plan
}

func (w way) pack(text []byte, job method.Job) (method.Packing, error) {
	stretches := []stretch{{text: text}}
	if job.Code == (code.Code{}) {
		stretches = setBinaryApart(text)
	}
	p := &packer{job: job, plan: newPlan(stretches, job, w.withoutCopies), scratch: job.Arena.Inner(), buffers: make([][]byte, job.Workers)}
	var all method.Packing
	if p.plan.unsuited {
		return all, method.ErrUnsuited
	}
	var packers []func(worker int) []byte
	for _, s := range stretches {
		if !s.binary {
			for _, block := range method.Pieces(s.text, p.plan.blockBytes) {
				i := len(p.texts)
				p.texts = append(p.texts, block)
				all.Texts = append(all.Texts, block)
				packers = append(packers, func(worker int) []byte { return p.block(worker, i) })
			}
			continue
		}
		other, err := w.Fallback.Pack(s.text, job)
		if err != nil {
			return all, err
		}
		all.Verbatim = other.Verbatim
		for i, block := range other.Texts {
			all.Texts = append(all.Texts, block)
			packers = append(packers, func(worker int) []byte { return p.binaryBlock(worker, other.Block(worker, i)) })
		}
	}
	all.Block = func(worker, i int) []byte { return packers[i](worker) }
	closeCall := false
	if w.numbers == nil || !p.plan.rules.Pieces {
		w.numbers, closeCall = p.chooseNumbers()
	}
	if closeCall {
		all.Otherwise = way{Method: w.Method, withoutCopies: true}.pack
	}
	if closeCall || w.withoutCopies {
		all.Again = w.pack
	}
	p.numbers = w.numbers
	p.scratch.Reset()
	var err error
	all.Model, err = p.model()
	return all, err
}

// model takes the texts through every stage but the last.
func (p *packer) model() ([]byte, error) {
	job := &p.job
	tokens, ok := p.tokenize()
	if !ok {
		return nil, method.ErrTooVaried
	}
	// The tokens are stored on the side, which fills the time in which the other stages leave a worker idle.
	var text *phrase.Text
	var sorted *vocab.SortedTokens
	var stored vocab.Stored
	parallel.Do(job.Workers, func() { text = p.findRepeats(tokens) }, func() {
		sorted = vocab.SortTokens(job.Arena, tokens, p.plan.layout(tokens.Len()))
		sorted.Encode(&stored)
	})
	p.symbols = text.Blocks

	c := job.Code
	var sideTables []byte
	var err error
	parallel.Do(job.Workers, func() {
		if c == (code.Code{}) {
			c = codeword.Tally(job.Arena, text.Counts).Best()
		}
		err = p.rank(sorted, text, c, &stored)
	}, func() { sideTables = p.encodeSideTables() })
	if err != nil {
		return nil, method.Mark(method.ErrLimit, err)
	}

	name := c.String()
	model := append([]byte{byte(len(name))}, name...)
	model = binary.AppendUvarint(model, uint64(p.plan.uses))
	model = binary.AppendUvarint(model, uint64(p.numbers.Fields()))
	model = vocab.AppendStream(model, sideTables)
	return stored.Append(model), nil
}

// tokenize fills in the symbols and the values.
func (p *packer) tokenize() (*token.Table, bool) {
	job := &p.job
	tokenJob := token.Job{Arena: job.Arena, Threads: job.Workers, Limits: TokenLimits, Rules: p.plan.rules}
	if p.plan.uses.has(usesCopies) {
		tokenJob.Reserved = copies.Marks
	}
	if p.numbers.Fields() > 0 {
		firstMark := tokenJob.Reserved
		tokenJob.Reserved += p.numbers.Fields()
		p.values = make([][]number.Value, len(p.texts))
		collectors := make([]*number.Collector, job.Workers)
		tokenJob.Claim = func(worker, block int, survey token.Survey) []token.Claim {
			if collectors[worker] == nil {
				collectors[worker] = p.numbers.NewCollector(job.Arena, firstMark, p.plan.textBytes)
			}
			claims, values := collectors[worker].Collect(survey)
			p.values[block] = arena.Clone(job.Arena, values)
			return claims
		}
	}
	tokens, symbols, ok := tokenJob.Run(p.texts)
	p.symbols = symbols
	return tokens, ok
}

// findRepeats finds the copies, and then the phrases in what is left.
func (p *packer) findRepeats(tokens *token.Table) *phrase.Text {
	job := &p.job
	// The progress is shared out about as the time is, in thousandths.
	const tokenShare, copyShare, lastShare = 100, 450, 50
	p.plan.fitTo(p.numbers)
	done := tokenShare
	job.Report(done)
	if p.plan.uses.has(usesCopies) {
		p.symbols, p.copies = copies.Job{
			Arena: job.Arena, Scratch: p.scratch, Workers: job.Workers, Effort: p.plan.copies, Symbols: tokens.Len(), Blocks: p.symbols,
			Progress: func(thousandths int) { job.Report(tokenShare + copyShare*thousandths/1000) },
		}.Run()
		done += copyShare
	}
	p.scratch.Reset()
	text := phrase.New(p.scratch, job.Workers, tokens, p.symbols, job.Code)
	text.Find(p.plan.phrases, func(thousandths int) { job.Report(done + (1000-lastShare-done)*thousandths/1000) })
	return text
}

func (p *packer) encodeSideTables() []byte {
	out := entropy.NewWriter(0)
	if p.copies != nil {
		p.copyEncoder = copies.NewEncoder(p.job.Arena, p.copies, out)
	}
	if p.values != nil {
		p.valueEncoder = p.numbers.NewEncoder(p.job.Arena, p.values, out)
	}
	return out.Bytes()
}

// rank gives each symbol its codeword, and stores the classes and the phrases.
func (p *packer) rank(sorted *vocab.SortedTokens, t *phrase.Text, c code.Code, stored *vocab.Stored) error {
	ranking, err := vocab.Rank(sorted, t.Phrases, t.Counts, c)
	if err != nil {
		return err
	}
	ranking.Encode(stored)
	byRank := arena.Dirty[uint64](p.job.Arena, ranking.Len())
	codeword.Codewords(c, byRank)
	p.codewords = arena.Dirty[uint64](p.job.Arena, len(t.Counts))
	for symbol, rank := range ranking.Ranks {
		p.codewords[symbol] = byRank[rank]
	}
	return nil
}

// block packs a block of text.
func (p *packer) block(worker, i int) []byte {
	// The size of the codewords goes before them, once it is known.
	const sizeRoom = binary.MaxVarintLen32
	buffer := arena.Fit(p.job.Arena, &p.buffers[worker], sizeRoom+kernel.PackRoom(len(p.symbols[i])))
	size := kernel.Pack(p.symbols[i], p.codewords, buffer[sizeRoom:])
	if !p.plan.uses.hasSizes() {
		return buffer[sizeRoom:][:size]
	}
	var field [sizeRoom]byte
	start := sizeRoom - binary.PutUvarint(field[:], uint64(size))
	copy(buffer[start:sizeRoom], field[:])

	side := entropy.AppendTo(buffer[start : sizeRoom+size])
	if p.copies != nil {
		p.copyEncoder.Write(&side, p.copies[i])
	}
	if p.values != nil {
		p.valueEncoder.Write(&side, p.values[i])
	}
	return side.Bytes()
}

// binaryBlock puts a size of no codewords before a block that the fallback packed.
func (p *packer) binaryBlock(worker int, packed []byte) []byte {
	buffer := arena.Fit(p.job.Arena, &p.buffers[worker], 1+len(packed))
	buffer[0] = 0
	copy(buffer[1:], packed)
	return buffer
}
