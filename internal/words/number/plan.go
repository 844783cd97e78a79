package number

import (
	"cmp"
	"math"
	"slices"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/entropy"
	"github.com/mdz/mdz/internal/words/radix"
	"github.com/mdz/mdz/internal/words/token"
)

const (
	// A plan is made from at most this many samples, spread over the text.
	samples     = 128
	sampleBytes = 8 << 10
	// fewestUses is how often a place must occur in the samples.
	fewestUses = 12
	// A place is judged by its first mostWeighed numbers.
	mostWeighed = 1024
	// Costs are in fractions of a bit.
	bit = entropy.Log2Unit
)

// LeastSaving is the ten-thousandths of a text that its numbers must save, since values are slower to pack and unpack than tokens.
type LeastSaving struct {
	// InRecords is for a text that has numbers throughout. Elsewhere is for one with a table here and there, which would slow all the rest.
	InRecords, Elsewhere int
}

// A Plan says which numbers of a segment become values. The zero Plan has none.
type Plan struct {
	context context
	fields  []planned
	// byPlace is a hash table of the fields, each plus one. It is at most a quarter full.
	byPlace [4 * MaxFields]uint16
	// saving estimates the bits that the plan saves.
	saving int64
	patchy bool
	// doubtful are the fields for numbers that are left over, where those do not promise to pay.
	doubtful []planned
}

// A planned is a field as the compressor knows it.
type planned struct {
	place uint64
	form
	coding
	// recalls lets the field's values refer to recent ones.
	recalls bool
	saving  int64
}

func (p *planned) field() Field { return Field{p.picture(), p.base, p.flags, p.coding} }

// Fields returns the number of marks that the plan needs.
func (p *Plan) Fields() int { return len(p.fields) }

// InRecords reports whether the plan is for a text that has numbers throughout.
func (p *Plan) InRecords() bool { return len(p.fields) > 0 && !p.patchy }

// entry returns the entry of byPlace that has the place, or else the empty one where it belongs.
func (p *Plan) entry(place uint64) *uint16 {
	for at := place >> 32; ; at++ {
		entry := &p.byPlace[at%uint64(len(p.byPlace))]
		if *entry == 0 || p.fields[*entry-1].place == place {
			return entry
		}
	}
}

// fieldFor returns the field of a place, if it has one that can write the number.
func (p *Plan) fieldFor(s *sighting, place uint64) (field int, ok bool) {
	field = int(*p.entry(place)) - 1
	return field, field >= 0 && p.fields[field].fits(s)
}

// NewPlans returns a plan for each context that promises to save enough. The promises are rough, so the first is only
// the likeliest to be the best. The plans do not live in the arena.
func NewPlans(a *arena.Arena, texts [][]byte, rules token.Rules, workers int, least LeastSaving) []*Plan {
	textBytes := 0
	for _, text := range texts {
		textBytes += len(text)
	}
	scratch := a.Inner()
	plansFrom := func(samples int, percentOfLeast int64) []*Plan {
		scratch.Reset()
		s := takeSample(scratch, method.Spread(texts, sampleBytes, samples), textBytes, rules)
		if s.crowded {
			return nil
		}
		share := least.InRecords
		if s.patchy {
			share = least.Elsewhere
		}
		leastBits := 8 * int64(textBytes) * int64(share) / 10000 * percentOfLeast / 100
		plans := make([]*Plan, contexts)
		parallel.For(workers, len(plans), func(_, c int) { plans[c] = s.plan(context(c)) })
		// Punctuation lumps unlike numbers together, and so promises more than it keeps.
		if plans[byColumn].saving > plans[byKey].saving {
			plans[byKey], plans[byColumn] = plans[byColumn], plans[byKey]
		}
		return slices.DeleteFunc(plans, func(p *Plan) bool { return p.saving <= leastBits })
	}
	// In most source code a few samples show that no more are needed.
	if textBytes > 8*samples*sampleBytes && len(plansFrom(samples/4, 50)) == 0 {
		return nil
	}
	return plansFrom(samples, 100)
}

// plan makes fields of the places where values cost less than tokens, and then of the numbers that are left, wherever they stand.
func (s *sample) plan(c context) *Plan {
	items := s.places[c]
	taken := make([]bool, len(s.numbers))
	ofPlaces, _ := s.fields(items, taken)
	items = items[:0]
	for i := range s.numbers {
		if !taken[i] {
			items = append(items, radix.Item{anyPlace(&s.numbers[i]), uint64(i)})
		}
	}
	ofRest, doubtful := s.fields(items, taken)
	p := &Plan{context: c, patchy: s.patchy, doubtful: doubtful}
	p.take(append(ofPlaces, ofRest...))
	return p
}

// Bolder returns the plan with its doubtful fields, or nil if it has none. They often save much
// that no estimate sees, since their marks lengthen copies.
func (p *Plan) Bolder() *Plan {
	if len(p.doubtful) == 0 {
		return nil
	}
	bolder := &Plan{context: p.context, patchy: p.patchy}
	bolder.take(slices.Concat(p.fields, p.doubtful))
	return bolder
}

// take gives an empty plan the best of the fields.
func (p *Plan) take(fields []planned) {
	slices.SortStableFunc(fields, func(a, b planned) int { return cmp.Compare(b.saving, a.saving) })
	p.fields = fields[:min(len(fields), MaxFields)]
	for i, field := range p.fields {
		*p.entry(field.place) = uint16(i + 1)
		p.saving += field.saving
	}
}

// fields returns the places' fields, and notes which numbers are taken by those that pay. An item is a place and the index
// of a number, and the items have room for as many again. The sort is stable, so each place's numbers stay in order.
func (s *sample) fields(items []radix.Item, taken []bool) (paying, others []planned) {
	radix.Sort(items, items[len(items):2*len(items)])
	for len(items) > 0 {
		n := 1
		for n < len(items) && items[n][0] == items[0][0] {
			n++
		}
		place := items[:n]
		items = items[n:]
		if n < fewestUses {
			continue
		}
		field, ok := s.weigh(place)
		if !ok {
			continue
		}
		if field.saving <= 0 {
			others = append(others, field)
			continue
		}
		paying = append(paying, field)
		for _, item := range place {
			taken[item[1]] = field.fits(&s.numbers[item[1]])
		}
	}
	return paying, others
}

// weigh finds the cheapest coding for the numbers of one place, and the bits that it saves in the whole text.
// It is not ok if they cost next to nothing as tokens.
func (s *sample) weigh(items []radix.Item) (p planned, ok bool) {
	// A field takes about fieldBits in the model, and its marks about useBits each beside what copies cover.
	const fieldBits, useBits = 200, 1
	uses := int64(len(items)) * s.textBytes / s.sampledBytes
	var numbers [mostWeighed]*sighting
	items = items[:min(len(items), mostWeighed)]
	for i, item := range items {
		numbers[i] = &s.numbers[item[1]]
	}
	p = planned{place: items[0][0], form: commonForm(numbers[:len(items)])}

	values := make([]uint64, 0, mostWeighed)
	var gain int64
	for i, item := range items {
		if p.fits(numbers[i]) {
			values = append(values, numbers[i].value)
			gain += (int64(s.gains[item[1]]) - markAlone) * bit
		}
	}
	if len(values) < fewestUses || gain <= int64(len(values))*useBits*bit {
		return p, false
	}
	cheapest := int64(math.MaxInt64)
	for _, recalls := range [...]bool{false, true} {
		for _, difference := range [...]bool{false, true} {
			precision, cost := cheapestPrecision(values, difference, recalls)
			if cost < cheapest {
				cheapest = cost
				p.recalls = recalls
				p.coding = coding{difference, precision}
			}
		}
	}
	p.saving = (gain-cheapest)*uses/int64(len(values))/bit - uses*useBits - fieldBits
	return p, true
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
