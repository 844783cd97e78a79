package reference

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// words is the model of a words segment.
type words struct {
	order      int // of a Fibonacci code
	delimiters [64]bool
	// counts[n] is the number of codewords of n bits.
	counts  [57]uint64
	entries []entry
}

var codeName = regexp.MustCompile(`^(?:fib([1-9]\d?)|d([1-9]+|(?:[1-9]\d?\.)+(?:[1-9]\d?)?)(\+?))$`)

func readModel(in *input, textBytes uint64) *words {
	name := codeName.FindStringSubmatch(strings.ToLower(string(in.bytes(uint64(in.bytes(1)[0])))))
	need(name != nil, "code name")
	w := &words{}
	w.order, _ = strconv.Atoi(name[1])
	need(name[1] == "" || w.order >= 2 && w.order <= 48, "order")
	runs := strings.Split(name[2], "")
	if strings.Contains(name[2], ".") {
		runs = strings.Fields(strings.ReplaceAll(name[2], ".", " "))
	}
	last := 0
	for _, digits := range runs {
		run, _ := strconv.Atoi(digits)
		need(run > last && run <= 48, "delimiters")
		w.delimiters[run], last = true, run
	}
	for run := last; name[3] == "+" && run < len(w.delimiters); run++ {
		w.delimiters[run] = true
	}

	for n := 1; n < len(w.counts); n++ {
		if w.delimiters[n-1] || n == w.order {
			w.counts[n] = 1
		}
		for run := range n {
			if !w.delimiters[run] && (w.order == 0 || run < w.order) {
				w.counts[n] += w.counts[n-run-1]
			}
		}
	}
	w.entries = readVocabulary(in, textBytes)
	return w
}

func (w *words) unpack(packed []byte) (text []byte) {
	var before entry
	for s := (&stream{data: packed}); !s.onlyPaddingLeft(); {
		rank := w.rank(s)
		need(rank < uint64(len(w.entries)) && len(text) <= 128<<10, "rank")
		next := w.entries[rank]
		text = append(text, before.join(next).text...)
		before.endsSpaced = next.endsSpaced
	}
	return text
}

func (w *words) rank(s *stream) (rank uint64) {
	var weighted []bool
	for run, ended := 0, false; !ended; {
		need(len(weighted) < 56, "codeword length")
		one := s.bits(1) == 1
		weighted = append(weighted, one && !w.delimiters[run])
		ended = one && run+1 == w.order || !one && w.delimiters[run]
		if run++; !one {
			run = 0
		}
	}
	slices.Reverse(weighted)
	for after, counts := range weighted {
		if rank += w.counts[after]; counts {
			rank += w.counts[after]
		}
	}
	return rank
}
