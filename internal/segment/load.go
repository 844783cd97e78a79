package segment

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// More workers would add memory and no speed, since delivery is serial.
const maxUnpackers = 16

// Options say how segments are opened.
type Options struct {
	Threads int
	Decoder method.Decoder
	Demand  method.Demand
	Budget  Budget
}

// A Loader opens segments. It owns their memory, and gives that of a released
// segment to the next one. It is safe for concurrent use.
type Loader struct {
	options Options
	plan    unpackingPlan

	mu   sync.Mutex
	idle []*workspace
}

// A workspace is the memory of one loaded segment. All its buffers are in its arena.
type workspace struct {
	arena   arena.Arena
	packed  [][]byte // by worker
	aside   [][]byte // by worker, for text that is not in a batch
	batches []batch  // by slot
	recent  recentBlocks
}

// NewLoader returns a Loader that holds no memory yet.
func NewLoader(options Options) *Loader {
	plan := options.Budget.planUnpacking(min(options.Threads, maxUnpackers))
	return &Loader{options: options, plan: plan}
}

// Workers returns the number of threads that work on a segment.
func (l *Loader) Workers() int { return l.plan.workers }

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
		return &workspace{
			arena:   arena.Arena{Thrifty: l.plan.tight},
			packed:  make([][]byte, l.Workers()),
			aside:   make([][]byte, l.Workers()),
			batches: make([]batch, slotsPerWorker*l.Workers()+l.plan.spareBytes/batchText),
		}
	}
	w := l.idle[len(l.idle)-1]
	l.idle = slices.Delete(l.idle, len(l.idle)-1, len(l.idle))
	w.arena.Reset()
	clear(w.packed)
	clear(w.aside)
	clear(w.batches)
	w.recent = recentBlocks{}
	return w
}

// keep takes back a workspace. Two are enough for a reader that loads one segment while it unpacks another.
func (l *Loader) keep(w *workspace) {
	const mostIdle = 2
	l.mu.Lock()
	defer l.mu.Unlock()
	// A thrifty arena's pieces seldom fit the next segment, which would take its own beside them.
	if len(l.idle) < mostIdle && !l.plan.tight {
		l.idle = append(l.idle, w)
	}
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
	if err := CheckIndex(head); err != nil {
		return err
	}
	m, err := methodOf(head)
	if err != nil {
		return err
	}
	s.Segment = head
	s.MethodName = m.name
	return s.openModel(m)
}

func (s *Segment) openModel(m method.Method) error {
	options := &s.loader.options
	if err := options.Budget.Admit(s.Text().Bytes); err != nil {
		return err
	}
	opening := method.Opening{
		TextBytes: int(s.Text().Bytes), Demand: options.Demand, Decoder: options.Decoder, Workers: s.Workers(), Arena: &s.arena,
	}
	var err error
	if !s.loader.plan.tight {
		s.Model, err = m.Open(s.Head.Model, opening)
	} else {
		// A model that is read bit by bit could outgrow its room when it is too late to refuse.
		opening.Demand = method.Everything
		open := func() { s.Model, err = m.Open(s.Head.Model, opening) }
		if !s.arena.Within(options.Budget.modelRoom(&s.Head), open) {
			return options.Budget.Refusal(fmt.Sprintf("the vocabulary at byte %d", s.Offset))
		}
	}
	if err != nil {
		return modelFault(s.Segment, err)
	}
	return nil
}

// Release gives the segment's memory back to its Loader. Nothing of the segment may be used afterwards.
func (s *Segment) Release() {
	s.loader.keep(s.workspace)
	s.workspace = nil
	s.Model = nil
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
