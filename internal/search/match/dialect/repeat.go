package dialect

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxCount is grep's limit. Go's parser stops at 1,000, so counts pass it in the name of a group.
	maxCount  = 32767
	unbounded = -1
)

func (t *translator) repeatOrCharacter() error {
	// Where the basic syntax has nothing to repeat, the signs stand for themselves.
	if t.Syntax == Basic && (t.last == branchStart || t.last == lineAnchor) {
		return t.escapeOrCharacter()
	}
	switch {
	case t.take("*"):
		return t.repeat(0, unbounded)
	case t.takeOperator("+"):
		return t.repeat(1, unbounded)
	case t.takeOperator("?"):
		return t.repeat(0, 1)
	case t.takeOperator("{"):
		return t.interval()
	default:
		return t.escapeOrCharacter()
	}
}

// interval reads what follows an opening brace.
func (t *translator) interval() error {
	whole := t.rest
	t.rest = strings.TrimLeft(whole, "0123456789,")
	counts := whole[:len(whole)-len(t.rest)]
	if !t.takeOperator("}") || counts == "" && t.Syntax == Extended {
		if t.Syntax == Basic {
			return errors.New(`\{ must start a count such as \{2,5\}`)
		}
		t.rest = whole
		t.character('{')
		return nil
	}
	low, high, isRange := strings.Cut(counts, ",")
	if !isRange {
		high = low
	}
	least, lowErr := strconv.Atoi(cmp.Or(low, "0"))
	most, highErr := strconv.Atoi(cmp.Or(high, strconv.Itoa(unbounded)))
	switch {
	case counts == "" || strings.Contains(high, ",") || most != unbounded && most < least:
		return fmt.Errorf("invalid repeat count {%.30s}", counts)
	case lowErr != nil || highErr != nil || max(least, most) > maxCount:
		return fmt.Errorf("a repeat count is more than %d", maxCount)
	case t.last != atom:
		return fmt.Errorf(`{%s} has nothing to repeat; write \{ for a brace`, counts)
	}
	return t.repeat(least, most)
}

// repeat applies to the last item. A repeat of a repeat is just that, where Go would read it as lazy.
func (t *translator) repeat(least, most int) error {
	t.hasOperator = true
	switch {
	case t.last == branchStart:
		return nil // As in grep, it repeats the empty text.
	case t.last == wordAnchor && (least == 0 || t.Syntax == Basic):
		return errors.New("a word boundary cannot be repeated or made optional; put it in parentheses")
	}
	opening, closing := "(?:", ")"
	switch [2]int{least, most} {
	case [2]int{0, unbounded}:
		closing = ")*"
	case [2]int{1, unbounded}:
		closing = ")+"
	case [2]int{0, 1}:
		closing = ")?"
	default:
		opening = "(?P<" + repeatName(least, most) + ">"
	}
	t.out = slices.Insert(t.out, t.lastStart, []byte(opening)...)
	t.out = append(t.out, closing...)
	t.last = atom
	return nil
}

// The name of a repeat's group holds most+1, since it cannot hold a minus sign.
const repeatFormat = "repeat_%d_%d"

func repeatName(least, most int) string { return fmt.Sprintf(repeatFormat, least, most+1) }

func parseRepeatName(name string) (least, most int, ok bool) {
	if !strings.HasPrefix(name, "repeat") {
		return 0, 0, false
	}
	_, err := fmt.Sscanf(name, repeatFormat, &least, &most)
	return least, most - 1, err == nil
}
