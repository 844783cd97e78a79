package segment

import (
	"errors"
	"fmt"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/segment/method"
)

// More workers would add memory and no speed, since delivery is serial.
const maxUnpackers = 16

// Options say how segments are opened.
type Options struct {
	Threads int
	Decoder method.Decoder
	Demand  method.Demand
}

// A Loader opens segments. It owns their memory, and gives that of a released
// segment to the next one. It is safe for concurrent use.
type Loader struct {
	options Options

	mu   sync.Mutex
	idle []*workspace
}

// A workspace is the memory of one loaded segment.
type workspace struct {
	arena   arena.Arena
	packed  [][]byte // by worker
	batches []batch  // by slot
}

// NewLoader returns a Loader that holds no memory yet.
func NewLoader(options Options) *Loader {
	options.Threads = min(options.Threads, maxUnpackers)
	return &Loader{options: options}
}

// Workers returns the number of threads that work on a segment.
func (l *Loader) Workers() int { return l.options.Threads }

// Load opens the segment whose head read returns. The head may live in the arena that read is lent.
func (l *Loader) Load(read func(*arena.Arena) (*container.Segment, error)) (*Segment, error) {
	s := &Segment{loader: l, workspace: l.take()}
	if err := s.open(read); err != nil {
		s.Release()
		return nil, err
	}
	return s, nil
}

func (l *Loader) take() *workspace {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.idle) == 0 {
		workers := l.Workers()
		return &workspace{packed: make([][]byte, workers), batches: make([]batch, 2*workers+spareSlots)}
	}
	w := l.idle[len(l.idle)-1]
	l.idle = l.idle[:len(l.idle)-1]
	w.arena.Reset()
	// The buffers were in the arena.
	clear(w.packed)
	clear(w.batches)
	return w
}

// A Segment is a loaded segment, ready to give its text. It does one task at a time.
type Segment struct {
	*container.Segment
	MethodName string
	Model      method.Model

	loader *Loader
	*workspace
	// textSum covers the first summed bytes of the text.
	textSum uint32
	summed  int64
}

func (s *Segment) open(read func(*arena.Arena) (*container.Segment, error)) error {
	head, err := read(&s.arena)
	if err != nil {
		return err
	}
	m, err := methodOf(head)
	if err != nil {
		return err
	}
	options := s.loader.options
	model, err := m.Open(head.Model, method.Opening{
		TextBytes: int(head.Text().Bytes), Demand: options.Demand, Decoder: options.Decoder, Workers: options.Threads, Arena: &s.arena,
	})
	if err != nil {
		return modelFault(head, err)
	}
	s.Segment, s.MethodName, s.Model = head, m.name, model
	return nil
}

// Release gives the segment's memory back to its Loader. Nothing of the segment may be used afterwards.
func (s *Segment) Release() {
	s.loader.mu.Lock()
	defer s.loader.mu.Unlock()
	s.loader.idle = append(s.loader.idle, s.workspace)
	s.workspace = nil
}

// Workers returns the bound on a task's worker numbers.
func (s *Segment) Workers() int { return len(s.packed) }

// Slots returns the bound on a task's slot numbers.
func (s *Segment) Slots() int { return len(s.batches) }

// Unpack writes the text of block i to out, which has room for it and method.Slack more.
func (s *Segment) Unpack(worker, i int, packed, out []byte) error {
	want := s.Blocks[i].Text
	text, err := s.Model.Unpack(worker, packed, out[:want.Bytes+method.Slack])
	if err != nil && !errors.Is(err, method.ErrBlock) {
		return modelFault(s.Segment, err)
	}
	if err != nil || container.Measure(text) != want {
		return s.damaged(i, "does not unpack to the text that its table describes")
	}
	return nil
}

// damaged returns the error for a fault in block i.
func (s *Segment) damaged(i int, fault string) error {
	b := &s.Blocks[i]
	first := s.Before.Bytes + b.Before.Bytes
	return container.Corrupt(s.BlocksOffset+b.Offset,
		fmt.Sprintf("the block with text bytes %d to %d %s", first, first+b.Text.Bytes-1, fault))
}
