package sift

import (
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
)

// A sieve asks the index, and then the segment's method, which blocks may hold a selected line.
type sieve struct {
	*Sifter
	notUTF8 bool

	// These concern the segment that was asked last. A block is judged once, though it holds many files.
	segment  *segment.Segment
	method   method.Sieve
	verdicts map[int]bool
	packed   []byte
}

// runs returns the parts of a file that may hold a selected line. No such line lies partly outside them.
func (v *sieve) runs(file span) (runs []span, err error) {
	for i := v.segmentAt(file.from); v.Starts[i] < file.to && err == nil; i++ {
		part := file.within(v.segmentSpan(i))
		if !v.Plan.Touches(part.from, part.to) {
			continue
		}
		err = v.Segments.Use(i, func(s *segment.Segment) (err error) {
			runs, err = v.appendRuns(runs, s, part)
			return err
		})
	}
	return runs, err
}

func (v *sieve) appendRuns(runs []span, s *segment.Segment, part span) ([]span, error) {
	if s != v.segment {
		v.segment = s
		v.method = method.Sieve{}
		if !v.planLeavesLittle(s) {
			v.method = s.Model.Sieve(v.Needs, false)
		}
		v.verdicts = map[int]bool{}
		v.notUTF8 = v.notUTF8 || v.method.NotUTF8
	}
	last := s.BlockAt(part.to - 1 - s.Before.Bytes)
	for i := s.BlockAt(part.from - s.Before.Bytes); i <= last; i++ {
		run := blockSpan(s, i).within(part)
		if !v.Plan.Touches(run.from, run.to) {
			continue
		}
		passes, err := v.passes(i)
		switch n := len(runs); {
		case err != nil:
			return nil, err
		case !passes:
		case n > 0 && runs[n-1].to == run.from:
			runs[n-1].to = run.to
		default:
			runs = append(runs, run)
		}
	}
	return runs, nil
}

// planLeavesLittle reports whether unpacking what the index leaves of a segment is quicker than making a sieve.
func (v *sieve) planLeavesLittle(s *segment.Segment) bool {
	const littleBytes = 4 << 20
	var left int64
	for i := range s.Blocks {
		if v.Plan.Wants(s.Segment, i) {
			left += s.Blocks[i].Text.Bytes
		}
	}
	return v.Plan != nil && left <= littleBytes
}

func (v *sieve) passes(i int) (bool, error) {
	s := v.segment
	// A method judges only the lines that lie within a block.
	sharesLine := s.Blocks[i].Text.Open || s.Before.Then(s.Blocks[i].Before).Open
	switch {
	case sharesLine:
		return true, nil
	case v.method.None:
		return false, nil
	case v.method.Passes == nil:
		return true, nil
	}
	verdict, known := v.verdicts[i]
	if !known {
		packed, err := s.ReadPacked(i, &v.packed)
		if err != nil {
			return false, err
		}
		verdict = v.method.Passes(0, packed)
		v.verdicts[i] = verdict
	}
	return verdict, nil
}
