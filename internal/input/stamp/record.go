package stamp

import (
	"encoding/binary"
	"errors"
)

// rulesNumber names the layout of a record, and the usual rules. It must change whenever those
// would give any line another stamp, so that no search trusts a record that it would not have made.
const rulesNumber = 1

// The reasons why a record cannot be used.
var (
	ErrDamaged = errors.New("the record of times is not well formed")
	ErrRules   = errors.New("the record of times was made by other rules")
)

// A group's flags have a bit for each kind of time that it holds, then the kind of its last, and then this.
const (
	lastKindShift = kinds - Local
	lastKindMask  = 3
	flagInherits  = 1 << (lastKindShift + 2)
)

// AppendRecord writes the summaries of a segment's groups, which the usual rules made. docs/format.md has the layout.
func AppendRecord(out []byte, groups []Summary) []byte {
	out = append(out, rulesNumber)
	var previous int64
	for i := range groups {
		g := &groups[i]
		out = append(out, g.flags())
		for _, count := range [...]int64{g.Timed, g.Dateless, g.Ambiguous} {
			out = binary.AppendUvarint(out, uint64(count))
		}
		for _, e := range g.extremes {
			if e.isSet {
				out = binary.AppendVarint(out, e.least-previous)
				out = binary.AppendUvarint(out, uint64(e.greatest-e.least))
				previous = e.greatest
			}
		}
		if g.Last.IsTime() {
			out = binary.AppendUvarint(out, uint64(g.extremes[g.Last.Kind-Local].greatest-g.Last.Seconds))
			out = binary.AppendUvarint(out, uint64(g.Last.Nanos))
		}
	}
	return out
}

func (sum *Summary) flags() (flags byte) {
	for i, e := range sum.extremes {
		if e.isSet {
			flags |= 1 << i
		}
	}
	if sum.Last.IsTime() {
		flags |= byte(sum.Last.Kind-Local) << lastKindShift
	}
	if sum.Inherits {
		flags |= flagInherits
	}
	return flags
}

// ParseRecord reads the record of a segment that has so many groups.
func ParseRecord(record []byte, groups int) ([]Summary, error) {
	if len(record) > 0 && record[0] != rulesNumber {
		return nil, ErrRules
	}
	if len(record) <= groups {
		return nil, ErrDamaged
	}
	p := recordParser{rest: record[1:]}
	summaries := make([]Summary, groups)
	for i := range summaries {
		summaries[i] = p.summary()
	}
	if p.invalid || len(p.rest) > 0 {
		return nil, ErrDamaged
	}
	return summaries, nil
}

type recordParser struct {
	rest     []byte
	invalid  bool
	previous int64
}

// number reads one that is below a limit.
func (p *recordParser) number(limit int64) int64 {
	value, size := binary.Uvarint(p.rest)
	if size <= 0 || value >= uint64(limit) {
		p.invalid = true
		return 0
	}
	p.rest = p.rest[size:]
	return int64(value)
}

func (p *recordParser) summary() (sum Summary) {
	const lineLimit = 1 << 32
	flags := p.number(2 * flagInherits)
	sum.Inherits = flags&flagInherits != 0
	sum.Timed = p.number(lineLimit)
	sum.Dateless = p.number(lineLimit)
	sum.Ambiguous = p.number(lineLimit)
	for i := range sum.extremes {
		if flags>>i&1 != 0 {
			step := p.number(farSeconds)
			least := p.previous + (step>>1 ^ -(step & 1))
			p.previous = least + p.number(farSeconds)
			sum.extremes[i] = extremes{true, least, p.previous}
		}
	}
	if sum.Timed == 0 {
		p.invalid = p.invalid || flags != flagInherits
		return sum
	}
	kind := Kind(flags >> lastKindShift & lastKindMask)
	e := sum.extremes[kind]
	p.invalid = p.invalid || !e.isSet
	sum.Last.Kind = Local + kind
	sum.Last.Seconds = e.greatest - p.number(e.greatest-e.least+1)
	sum.Last.Nanos = int32(p.number(1e9))
	return sum
}
