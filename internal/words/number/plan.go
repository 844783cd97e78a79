package number

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/token"
)

const (
	// A plan is made from at most this many samples, spread over the text.
	samples     = 32
	sampleBytes = 32 << 10
	// fewestUses is how often a place must occur in the samples.
	fewestUses = 12
	// A place is judged by its first mostWeighed numbers, and the samples are cut short at mostSampled numbers in all.
	mostWeighed = 1024
	mostSampled = 1 << 16
	// Costs are in fractions of a bit.
	bit = entropy.Log2Unit
)

// A Plan says which numbers of a segment become values.
type Plan struct {
	context context
	fields  []Field
	byPlace map[uint64]planned
	// saving estimates the bytes that the plan saves.
	saving int
}

type planned struct {
	field uint16
	form
	// recalls lets the field's values refer to recent ones.
	recalls bool
}

// Fields returns the number of marks that the plan needs.
func (p *Plan) Fields() int { return len(p.fields) }

// A sample is some lines of the text, and the numbers in them.
type sample struct {
	text    []byte
	numbers []sighting
	// spelled is what each number would cost as tokens.
	spelled []int32
}

// NewPlan looks at samples of the blocks. It tries each context, and keeps the one that saves most.
func NewPlan(a *arena.Arena, blocks [][]byte, rules token.Rules, workers int) *Plan {
	var pieces [][]byte
	total := 0
	for _, block := range blocks {
		pieces = append(pieces, method.Pieces(block, sampleBytes)...)
		total += len(block)
	}
	taken := make([]sample, min(len(pieces), samples))
	splitter := token.NewSplitter(a, rules)
	guess := spellingGuess{arena.Make[uint64](a, min(total/4+1, 1<<14)), arena.Make[uint64](a, min(total/4+1, 1<<14))}
	var scratch []sighting
	sampled := 0
	for i := range taken {
		from, to := parallel.Share(len(pieces), i, len(taken))
		s := &taken[i]
		s.text = pieces[(from+to)/2]
		scratch = scan(scratch[:0], splitter.Survey(s.text))
		if most := mostSampled / len(taken); len(scratch) > most {
			s.text = s.text[:scratch[most].start]
			scratch = scratch[:most]
		}
		s.numbers = slices.Clone(scratch)
		s.spelled = guess.costs(s.text, s.numbers)
		sampled += len(s.text)
	}

	var plans [contexts]*Plan
	parallel.For(workers, len(plans), func(_, c int) { plans[c] = context(c).plan(taken, total/sampled) })
	return slices.MaxFunc(plans[:], func(p, q *Plan) int { return cmp.Compare(p.saving, q.saving) })
}

// A spellingGuess tells which numbers copies would repeat anyway.
type spellingGuess struct {
	// after has the number that last followed each longer piece of text, and seen those that occurred at all.
	after, seen []uint64
}

// costs guesses what each number costs as tokens: next to nothing within a copy, a new copy if it stood nearby, and else an entry too.
func (g *spellingGuess) costs(text []byte, numbers []sighting) []int32 {
	costs := make([]int32, len(numbers))
	for i := range numbers {
		s := &numbers[i]
		before := mix(tail(text[:s.start], 8), 0)
		before = mix(before, tail(text[:max(int(s.start)-8, 0)], 8))
		key := mix(mix(0, s.value+1), s.shape)
		after, seen := &g.after[before%uint64(len(g.after))], &g.seen[key%uint64(len(g.seen))]
		digits := int32(s.end - s.start)
		switch {
		case *after == key:
			costs[i] = bit / 4
		case *seen == key:
			costs[i] = (10 + min(digits, 4)) * bit
		default:
			costs[i] = (12 + 3*digits) * bit
		}
		*after, *seen = key, key
	}
	return costs
}

// A candidate is the sampled numbers of one place.
type candidate struct {
	place   uint64
	numbers []*sighting
	spelled []int32

	field  Field
	plan   planned
	saving int64
}

// plan makes fields of the places where values cost less than tokens. The text is scale times as large as the samples.
func (c context) plan(samples []sample, scale int) *Plan {
	var candidates []candidate
	byPlace := map[uint64]int{}
	var places []uint64
	for _, s := range samples {
		places = c.places(places[:0], s.text, s.numbers)
		for i, place := range places {
			index, known := byPlace[place]
			if !known {
				index = len(candidates)
				byPlace[place] = index
				candidates = append(candidates, candidate{place: place})
			}
			found := &candidates[index]
			found.numbers = append(found.numbers, &s.numbers[i])
			found.spelled = append(found.spelled, s.spelled[i])
		}
	}
	for i := range candidates {
		if len(candidates[i].numbers) >= fewestUses {
			candidates[i].weigh(scale)
		}
	}
	candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.saving <= 0 })
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.saving, a.saving) })

	p := &Plan{context: c, byPlace: map[uint64]planned{}}
	for i, chosen := range candidates[:min(len(candidates), MaxFields)] {
		chosen.plan.field = uint16(i)
		p.byPlace[chosen.place] = chosen.plan
		p.fields = append(p.fields, chosen.field)
		p.saving += int(chosen.saving / (8 * bit))
	}
	return p
}

// weigh finds the cheapest coding of the candidate, and what that saves in the whole text.
func (c *candidate) weigh(scale int) {
	// A field takes about fieldBits in the model, and its marks about useBits each beside what copies cover.
	const fieldBits, useBits = 200, 1
	c.plan.form = commonForm(c.numbers)
	values := make([]uint64, 0, mostWeighed)
	var spelled int64
	for i, s := range c.numbers[:min(len(c.numbers), mostWeighed)] {
		if c.plan.fits(s) {
			values = append(values, s.value)
			spelled += int64(c.spelled[i])
		}
	}
	if len(values) < fewestUses {
		return
	}
	cheapest := int64(math.MaxInt64)
	for _, recalls := range [...]bool{false, true} {
		for _, difference := range [...]bool{false, true} {
			precision, cost := cheapestPrecision(values, difference, recalls)
			if cost < cheapest {
				cheapest = cost
				c.plan.recalls = recalls
				c.field = Field{c.plan.picture(), c.plan.base, c.plan.flags, coding{difference, precision}}
			}
		}
	}
	uses := int64(len(c.numbers) * scale)
	c.saving = (spelled-cheapest)*uses/int64(len(values)) - uses*useBits*bit - fieldBits*bit
}

// cheapestPrecision returns the best precision for the values, and their cost with it.
func cheapestPrecision(values []uint64, difference, recalls bool) (best entropy.Precision, cheapest int64) {
	var recent history
	var coded [mostWeighed]Value
	for i, value := range values {
		coded[i] = recent.code(value, 0, difference, recalls)
	}
	cheapest = math.MaxInt64
	// counts is all zeros between precisions.
	var counts [alphabet]uint16
	var used [mostWeighed + 1]uint16
	for precision := entropy.Precision(2); precision <= maxPrecision; precision += 2 {
		var cost int64
		distinct := 0
		for _, v := range coded[:len(values)] {
			symbol, _, extraBits := v.split(precision)
			cost += int64(extraBits) * bit
			used[distinct] = uint16(symbol)
			distinct += int(1 - min(counts[symbol], 1))
			counts[symbol]++
		}
		for _, symbol := range used[:distinct] {
			// A Huffman codeword takes at least a bit, and a rare symbol is likely to be dearer than it seems.
			count := counts[symbol]
			each := max(entropy.Log2(uint32(len(values)))-entropy.Log2(uint32(count)), bit)
			cost += int64(count)*int64(each) + 3*bit
			counts[symbol] = 0
		}
		if cost < cheapest {
			best, cheapest = precision, cost
		}
	}
	return best, cheapest
}
