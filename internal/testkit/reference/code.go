package reference

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

type code struct {
	order      int // of a Fibonacci code
	delimiters [64]bool
	// counts[n] is the number of codewords of n bits.
	counts [57]uint64
}

var codeName = regexp.MustCompile(`^(?:fib([1-9]\d?)|d([1-9]+|(?:[1-9]\d?\.)+(?:[1-9]\d?)?)(\+?))$`)

func readCode(in *input) *code {
	name := codeName.FindStringSubmatch(strings.ToLower(string(in.bytes(uint64(in.bytes(1)[0])))))
	need(name != nil, "code name")
	c := &code{}
	c.order, _ = strconv.Atoi(name[1])
	need(name[1] == "" || c.order >= 2 && c.order <= 48, "order")
	runs := strings.Split(name[2], "")
	if strings.Contains(name[2], ".") {
		runs = strings.Fields(strings.ReplaceAll(name[2], ".", " "))
	}
	last := 0
	for _, digits := range runs {
		run, _ := strconv.Atoi(digits)
		need(run > last && run <= 48, "delimiters")
		c.delimiters[run], last = true, run
	}
	for run := last; name[3] == "+" && run < len(c.delimiters); run++ {
		c.delimiters[run] = true
	}

	for n := 1; n < len(c.counts); n++ {
		if c.delimiters[n-1] || n == c.order {
			c.counts[n] = 1
		}
		for run := range n {
			if !c.delimiters[run] && (c.order == 0 || run < c.order) {
				c.counts[n] += c.counts[n-run-1]
			}
		}
	}
	return c
}

func (c *code) rank(s *stream) (rank uint64) {
	var weighted []bool
	for run, ended := 0, false; !ended; {
		need(len(weighted) < 56, "codeword length")
		one := s.bits(1) == 1
		weighted = append(weighted, one && !c.delimiters[run])
		ended = one && run+1 == c.order || !one && c.delimiters[run]
		if run++; !one {
			run = 0
		}
	}
	slices.Reverse(weighted)
	for after, counts := range weighted {
		if rank += c.counts[after]; counts {
			rank += c.counts[after]
		}
	}
	return rank
}
