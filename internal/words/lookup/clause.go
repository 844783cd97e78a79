package lookup

import (
	"math"
	"slices"

	"github.com/mdz/mdz/internal/words/number"
)

// A Clause is tokens and numbers, at least one of which a line with a match has.
type Clause struct {
	// Tokens are given by position.
	Tokens  []uint32
	Numbers []Number
	// One that is shorter than Size counts only where it meets its neighbour between two digits.
	Size int
}

// A Number stands for the values of a field that pass a test.
type Number struct {
	Field int
	Test  number.Test
}

func (c *Clause) count() int { return len(c.Tokens) + len(c.Numbers) }

func (c *Clause) add(other Clause) {
	c.Tokens = append(c.Tokens, other.Tokens...)
	c.Numbers = append(c.Numbers, other.Numbers...)
}

// A demand is clauses that all hold, strongest first. With none it says nothing.
type demand []Clause

// never is a demand that no line meets.
func never() demand { return demand{{}} }

func (d demand) isNever() bool { return len(d) > 0 && d[0].count() == 0 }

// strongest guesses that the clauses with the fewest tokens are met least often.
func (d demand) strongest() demand {
	strength := func(c Clause) int { return len(c.Tokens) + min(len(c.Numbers), 1) }
	slices.SortStableFunc(d, func(a, b Clause) int { return strength(a) - strength(b) })
	return d[:min(len(d), MaxClauses)]
}

// either returns a demand that is met wherever one of the alternatives is. Its i-th clause
// joins the i-th of each, or the last of one that has fewer.
func either(alternatives []demand) demand {
	alternatives = slices.DeleteFunc(alternatives, demand.isNever)
	clauses := 1
	for _, d := range alternatives {
		if len(d) == 0 {
			return nil
		}
		clauses = max(clauses, len(d))
	}
	joined := make(demand, clauses)
	for i := range joined {
		joined[i].Size = math.MaxInt
		for _, d := range alternatives {
			c := d[min(i, len(d)-1)]
			joined[i].add(c)
			joined[i].Size = min(joined[i].Size, c.Size)
		}
	}
	return joined
}
