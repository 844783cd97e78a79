package words

import (
	"bytes"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

const (
	maxBlockBytes = 128 << 10
	// With little demand, this many blocks expand only their own entries.
	fewBlocks = 2
)

// Fits implements method.Method.
func (Method) Fits(textBytes, packedBytes int64) bool {
	return textBytes <= maxBlockBytes && packedBytes <= 7*textBytes
}

// A model is a code and a vocabulary, of which each part is read when it is first needed.
type model struct {
	code    code.Code
	stored  vocab.Stored
	decoder codeword.Decoder
	scratch []codeword.Scratch // by worker

	tokens, ranked func() (*vocab.Vocabulary, error)
	slots          func() (*vocab.Slots, error)
	// partial counts down the blocks that expand only their own entries.
	partial atomic.Int64
}

// Open implements method.Method.
func (Method) Open(data []byte, o method.Opening) (method.Model, error) {
	if len(data) == 0 || int(data[0]) >= len(data) {
		return nil, errors.New("no code name")
	}
	end := 1 + int(data[0])
	m := &model{scratch: make([]codeword.Scratch, o.Workers)}
	var err error
	if m.code, err = code.Parse(string(data[1:end])); err != nil {
		return nil, method.Mark(method.ErrUnsupported, err)
	}
	if m.stored, err = vocab.Parse(data[end:], o.TextBytes); err != nil {
		return nil, err
	}
	if err := m.decoder.Init(m.code, m.stored.Entries(), o.Decoder); err != nil {
		return nil, method.Mark(method.ErrUnsupported, err)
	}
	for i := range m.scratch {
		m.scratch[i].Arena = o.Arena
	}
	m.tokens = sync.OnceValues(func() (*vocab.Vocabulary, error) {
		return m.stored.Load(o.Arena, o.Workers, o.Demand == method.Everything)
	})
	m.ranked = sync.OnceValues(func() (*vocab.Vocabulary, error) {
		v, err := m.tokens()
		if err != nil {
			return nil, err
		}
		return v, v.Rank()
	})
	m.slots = sync.OnceValues(func() (*vocab.Slots, error) {
		v, _ := m.ranked()
		return v.Slots()
	})
	if o.Demand == method.Little {
		m.partial.Store(fewBlocks)
		return m, nil
	}
	_, err = m.ranked()
	return m, err
}

func (m *model) Describe() method.Description {
	return method.Description{Code: m.code, Tokens: m.stored.Tokens, Phrases: m.stored.Phrases}
}

func (m *model) Unpack(worker int, packed, out []byte) ([]byte, error) {
	v, err := m.ranked()
	if err != nil {
		return nil, err
	}
	ranks, ok := m.decoder.Ranks(packed, &m.scratch[worker])
	var slots *vocab.Slots
	if m.partial.Add(-1) >= 0 {
		slots, err = v.SlotsFor(ranks)
	} else {
		slots, err = m.slots()
	}
	if err != nil {
		return nil, err
	}
	n := slots.Expand(ranks, out)
	if !ok || n > len(out)-method.Slack {
		return out[:n], method.ErrBlock
	}
	return out[:n], nil
}

func (m *model) MayHold(b byte) bool {
	v, err := m.tokens()
	return err != nil || bytes.IndexByte(v.Text(), b) >= 0
}
