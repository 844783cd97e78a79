package integer

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mdz/mdz/pkg/code"
)

// longestRun is past any run that 64 bits can stretch to.
const longestRun = 128

// freeRuns lists the run lengths that are not delimiters, from 0. A run of i
// ones in the integer becomes one of freeRuns[i] in the codeword.
func freeRuns(c code.Code) (free []int, firstDelimiter int) {
	for run := range longestRun {
		if !c.IsDelimiter(run) {
			free = append(free, run)
		} else if firstDelimiter == 0 {
			firstDelimiter = run
		}
	}
	return free, firstDelimiter
}

func encodeDelimited(c code.Code, n uint64) (string, error) {
	free, first := freeRuns(c)
	bits := strconv.FormatUint(n, 2)[1:] // The leading one is implied.
	delimiter := strings.Repeat("1", first) + "0"
	if !strings.Contains(bits, "1") {
		return bits + delimiter, nil
	}
	runs := strings.Split(bits, "0")
	// Bits that already end as a later delimiter does keep that ending. Others get the first delimiter.
	if last := len(runs) - 2; last >= 0 && runs[last+1] == "" && len(runs[last]) != first && c.IsDelimiter(len(runs[last])) {
		runs, delimiter = runs[:last], runs[last]+"0"
	}
	var word strings.Builder
	for _, run := range runs {
		if len(run) >= len(free) {
			return "", fmt.Errorf("%w: %d has a run of %d ones, which the open-ended %s cannot stretch", code.ErrRange, n, len(run), c)
		}
		word.WriteString(strings.Repeat("1", free[len(run)]) + "0")
	}
	return word.String() + delimiter, nil
}

func decodeDelimited(c code.Code, word string) (uint64, error) {
	free, first := freeRuns(c)
	runs := strings.Split(word[:len(word)-1], "0")
	runs, delimiter := runs[:len(runs)-1], runs[len(runs)-1]
	bits := "1"
	for _, run := range runs {
		ones, ok := slices.BinarySearch(free, len(run))
		if bits += strings.Repeat("1", ones) + "0"; !ok || len(bits) > 65 {
			return 0, overflow()
		}
	}
	if len(delimiter) != first {
		bits += delimiter + "0"
	} else if strings.Contains(bits[1:], "1") {
		bits = bits[:len(bits)-1]
	}
	n, err := strconv.ParseUint(bits, 2, 64)
	if err != nil {
		return 0, overflow()
	}
	// With several delimiters the mapping leaves some codewords out.
	if again, err := encodeDelimited(c, n); err != nil || again != word {
		return 0, fmt.Errorf("%w: no integer maps to %s in %s", code.ErrCodeword, word, c)
	}
	return n, nil
}
