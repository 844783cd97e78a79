package words

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/copies"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/number"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

const maxBlockBytes = 4 << 20

// Fits implements method.Method.
func (Method) Fits(textBytes, packedBytes int64) bool {
	const sideSlack = 1024
	return textBytes <= maxBlockBytes && packedBytes <= 7*textBytes+sideSlack
}

// A model is a code and a vocabulary, of which each part is read when it is first needed.
type model struct {
	code       code.Code
	uses       uses
	fields     int
	vocabulary *vocab.Vocabulary
	decoder    *codeword.Decoder
	binary     method.Model // nil unless the segment has such blocks
	arena      *arena.Arena
	scratch    []scratch // by worker

	side  func() (sideDecoders, error)
	table func() (*vocab.Table, error)
	// clips stands in for the table, unless it is nil.
	clips func() (*kernel.Clips, error)
	// partial stands in for the table, unless many blocks are expected.
	partial     func() *vocab.Partial
	expectsMany atomic.Bool
}

type sideDecoders struct {
	copies  *copies.Decoder
	numbers *number.Decoder
	// markSlots has what a draft writes for each mark.
	markSlots []kernel.Slot
}

var (
	errHead       = errors.New("invalid head of a model")
	errSideTables = errors.New("invalid tables for copies or numbers")
)

// Open implements method.Method.
func (w Method) Open(data []byte, o method.Opening) (method.Model, error) {
	f := vocab.Fields{Rest: data}
	m, err := newModel(&f)
	if err != nil {
		return nil, err
	}
	m.uses = uses(f.Number())
	m.fields = f.Number()
	sideTables := f.Stream()
	switch {
	case m.uses > allUses:
		return nil, method.Mark(method.ErrUnsupported, errors.New("this use of words needs a newer mdz"))
	case m.fields > number.MaxFields:
		return nil, fmt.Errorf("%w: more than %d fields of numbers", method.ErrLimit, number.MaxFields)
	case m.fields > 0 && !m.uses.has(usesPieces):
		return nil, errHead
	}
	if m.uses.has(usesBinary) {
		if m.binary, err = w.Fallback.Open(nil, o); err != nil {
			return nil, err
		}
	}
	m.side = sync.OnceValues(func() (sideDecoders, error) { return m.readSideTables(sideTables) })
	stored, err := vocab.Parse(o.Arena, &f, m.firstField()+m.fields, o.TextBytes)
	if err != nil {
		return nil, err
	}
	return m, m.prepare(&stored, o)
}

// newModel reads the code's name, with which a model starts.
func newModel(f *vocab.Fields) (*model, error) {
	var name []byte
	if size := f.Bytes(1); size != nil {
		name = f.Bytes(int(size[0]))
	}
	if f.Short {
		return nil, errors.New("no code name")
	}
	c, err := code.Parse(string(name))
	if err != nil {
		return nil, method.Mark(method.ErrUnsupported, err)
	}
	return &model{code: c}, nil
}

func (m *model) prepare(stored *vocab.Stored, o method.Opening) error {
	var err error
	if m.decoder, err = codeword.NewDecoder(o.Arena, m.code, stored.Entries(), o.Decoder); err != nil {
		return method.Mark(method.ErrUnsupported, err)
	}
	m.arena = o.Arena
	m.vocabulary = stored.Open(o.Arena, o.Workers)
	m.scratch = make([]scratch, o.Workers)
	for i := range m.scratch {
		m.scratch[i].Arena = o.Arena
	}
	m.table = sync.OnceValues(m.vocabulary.Table)
	m.clips = sync.OnceValues(m.readClips)
	m.partial = sync.OnceValue(m.vocabulary.Partial)
	if o.Demand == method.Everything {
		return m.load()
	}
	return nil
}

// Up to fewBlocks are unpacked sooner from the entries that they need than from a table of all.
const fewBlocks = 2

func (m *model) Expect(blocks int) {
	if blocks > fewBlocks {
		_ = m.load() // Unpack meets the same error.
	}
}

// load reads all of the model.
func (m *model) load() error {
	m.expectsMany.Store(true)
	if clips, err := m.clips(); clips != nil || err != nil {
		return err
	}
	_, err := m.table()
	if err == nil && m.side != nil {
		_, err = m.side()
	}
	return err
}

// tableFor returns a table that has the entries with these ranks, and changes the ranks to their numbers in it.
func (m *model) tableFor(ranks []uint32) (*vocab.Table, error) {
	if !m.expectsMany.Load() {
		if table, ok := m.partial().With(ranks); ok {
			return &table, nil
		}
	}
	return m.table()
}

// firstField returns the position of the first field's mark.
func (m *model) firstField() int {
	if m.uses.has(usesCopies) {
		return copies.Marks
	}
	return 0
}

func (m *model) readSideTables(tables []byte) (d sideDecoders, err error) {
	r := entropy.NewReader(tables)
	if m.uses.has(usesCopies) {
		d.copies = copies.ReadDecoder(m.arena, r)
	}
	if m.fields > 0 {
		d.numbers = number.ReadDecoder(m.arena, r, m.fields)
	}
	if !r.Done() || m.uses.has(usesCopies) && d.copies == nil || m.fields > 0 && d.numbers == nil {
		return d, errSideTables
	}
	d.markSlots = m.markSlots(d.numbers)
	return d, nil
}

func (m *model) Describe() method.Description {
	d := method.Description{Code: m.code, Tokens: m.vocabulary.Tokens, Phrases: m.vocabulary.Phrases}
	if m.uses.has(usesCopies) {
		d.Uses = append(d.Uses, "copies")
	}
	if m.uses.has(usesPieces) {
		d.Uses = append(d.Uses, "pieces")
	}
	if m.fields > 0 {
		d.Uses = append(d.Uses, "numbers")
	}
	if m.uses.has(usesBinary) {
		d.Uses = append(d.Uses, "binary")
	}
	return d
}
