package vocab

import (
	"cmp"
	"errors"
	"sync"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// A Vocabulary is a loaded vocabulary. Its arrays live in the arena it was loaded with.
type Vocabulary struct {
	Stored
	arena   *arena.Arena
	threads int

	text   []byte   // the tokens, end to end
	starts []uint32 // where each token starts in text, and then its length

	ranked  bool
	rankErr error
	ranks   []uint32 // by stored position
	phrases []Pair   // as ranks, in stored order
}

var errForward = errors.New("a phrase refers to itself or to a later entry")

// Load decodes the tokens and, if ranked is set, all the rest. A search that
// finds no token of interest needs no more than the tokens.
func (s *Stored) Load(a *arena.Arena, threads int, ranked bool) (*Vocabulary, error) {
	v := &Vocabulary{Stored: *s, ranked: ranked, arena: a, threads: min(threads, len(s.runs))}
	offsets := make([]int, len(s.runs)+1)
	for i, r := range s.runs {
		offsets[i+1] = offsets[i] + r.textBytes
	}
	v.text = arena.Dirty[byte](a, offsets[len(s.runs)]+textSlack)[:offsets[len(s.runs)]]
	v.starts = arena.Dirty[uint32](a, s.Tokens+1)
	v.starts[0] = 0

	var tasks []func() error
	if ranked {
		tasks = append(tasks, v.readClasses, v.readPairs)
	}
	speller := sync.OnceValues(v.readSpeller)
	for i := range s.runs {
		tasks = append(tasks, func() error {
			model, err := speller()
			if err != nil {
				return err
			}
			return v.readRun(model, i, offsets[i])
		})
	}
	if err := v.do(tasks...); err != nil || !ranked {
		return v, err
	}
	return v, v.link()
}

// Rank decodes what Load left. It must not run beside any other use of the vocabulary.
func (v *Vocabulary) Rank() error {
	if !v.ranked {
		if v.ranked, v.rankErr = true, v.do(v.readClasses, v.readPairs); v.rankErr == nil {
			v.rankErr = v.link()
		}
	}
	return v.rankErr
}

func (v *Vocabulary) do(tasks ...func() error) error {
	errs := make([]error, len(tasks))
	parallel.For(v.threads, len(tasks), func(_, i int) { errs[i] = tasks[i]() })
	return cmp.Or(errs...)
}

// link turns each phrase's left half into a rank, and checks that both halves come before it.
func (v *Vocabulary) link() error {
	if v.Phrases == 0 {
		return nil
	}
	ranks, known := v.ranks, arena.Make[byte](v.arena, v.Entries())
	for _, rank := range ranks[:v.Tokens] {
		known[rank] = 1
	}
	for i, rank := range ranks[v.Tokens:] {
		pair := &v.phrases[i]
		if int(pair[0]) >= v.Tokens+i || int(pair[1]) >= len(known) || known[pair[1]] == 0 {
			return errForward
		}
		pair[0], known[rank] = ranks[pair[0]], 1
	}
	return nil
}
