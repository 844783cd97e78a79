package copies

import (
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
)

// Effort says how hard to look for copies.
type Effort struct {
	// HashBits is the logarithm of the size of each table of earlier places. Small ones stay in the cache.
	HashBits int
	// Depth is how many more earlier places are tried for a long copy.
	Depth int
	// Parses is how often the text is parsed, each time with prices from the last.
	Parses int
	// Long is the length from which a copy is taken without being weighed, up to kernel.MostWeighed, which 0 also stands for.
	Long int
}

// A Job is a segment's blocks as token numbers, of which the first Marks are unused.
type Job struct {
	// The results live in Arena, and all else in Scratch.
	Arena, Scratch *arena.Arena
	Workers        int
	Effort         Effort
	// Symbols is the bound on the token numbers.
	Symbols int
	// Blocks have at most 1<<22 tokens each.
	Blocks [][]uint32
	// Progress hears how many thousandths of the work are done.
	Progress func(thousandths int)
}

// Run returns each block with marks in place of the tokens that are copied, and its copies.
// It takes the blocks over.
func (j Job) Run() (marked [][]uint32, copies [][]Copy) {
	longest, total := 0, 0
	for _, block := range j.Blocks {
		longest = max(longest, len(block))
		total += len(block)
	}
	p := guessPrices(j.Scratch, j.countTokens())
	parsers := make([]*parser, j.Workers)
	marked = make([][]uint32, len(j.Blocks))
	copies = make([][]Copy, len(j.Blocks))
	earlier := j.Scratch.Inner()
	for parse := 1; parse <= j.Effort.Parses; parse++ {
		if parse > 1 {
			p.learn(j.Scratch, marked, copies, total)
			earlier.Reset()
		}
		parallel.For(j.Workers, len(j.Blocks), func(worker, i int) {
			if parsers[worker] == nil {
				parsers[worker] = newParser(j.Scratch, j.Effort, p, longest)
			}
			symbols, found := parsers[worker].parse(j.Blocks[i])
			if parse < j.Effort.Parses {
				copies[i] = arena.Clone(earlier, found)
				marked[i] = arena.Clone(earlier, symbols)
			} else {
				copies[i] = arena.Clone(j.Arena, found)
				marked[i] = append(j.Blocks[i][:0], symbols...)
			}
		})
		j.Progress(1000 * parse / j.Effort.Parses)
	}
	return marked, copies
}

func (j Job) countTokens() []uint32 {
	parts := make([][]uint32, min(j.Workers, len(j.Blocks)))
	parallel.For(j.Workers, len(parts), func(_, part int) {
		counts := arena.Make[uint32](j.Scratch, j.Symbols)
		from, to := parallel.Share(len(j.Blocks), part, len(parts))
		for _, block := range j.Blocks[from:to] {
			for _, symbol := range block {
				counts[symbol]++
			}
		}
		parts[part] = counts
	})
	for _, counts := range parts[1:] {
		for symbol, count := range counts {
			parts[0][symbol] += count
		}
	}
	return parts[0]
}
