package field

import "cmp"

// A number is a decimal, kept as its digits so that it is exact at any size.
// Its value is 0.DIGITS times ten to the power of point.
type number struct {
	sign int
	// The digits are those of head and then tail. The first is not 0.
	head, tail []byte
	point      int64
}

// cutDigits splits text after the digits that it starts with.
func cutDigits(text []byte) (digits, rest []byte) {
	end := 0
	for end < len(text) && text[end]-'0' < 10 {
		end++
	}
	return text[:end], text[end:]
}

func cutSign(text []byte) (sign int, rest []byte) {
	switch {
	case len(text) > 0 && text[0] == '-':
		return -1, text[1:]
	case len(text) > 0 && text[0] == '+':
		return 1, text[1:]
	default:
		return 1, text
	}
}

func trimZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	return digits
}

// parse reads JSON's numbers, and also those with a plus, leading zeros or nothing on one side of the point.
func (n *number) parse(text []byte) (ok bool) {
	var whole, fraction []byte
	n.sign, text = cutSign(text)
	whole, text = cutDigits(text)
	if len(text) > 0 && text[0] == '.' {
		fraction, text = cutDigits(text[1:])
	}
	if len(whole)+len(fraction) == 0 {
		return false
	}
	n.head = trimZeros(whole)
	n.tail = fraction
	n.point = int64(len(n.head))
	if len(n.head) == 0 {
		n.tail = trimZeros(fraction)
		n.point = int64(len(n.tail) - len(fraction))
		if len(n.tail) == 0 {
			n.sign = 0
		}
	}
	return len(text) == 0 || text[0]|0x20 == 'e' && n.applyExponent(text[1:])
}

func (n *number) applyExponent(text []byte) (ok bool) {
	const largest = 1e17 // Larger ones count as this, so that nothing overflows.
	sign, text := cutSign(text)
	digits, rest := cutDigits(text)
	var exponent int64
	for _, digit := range digits {
		exponent = min(exponent*10+int64(digit-'0'), largest)
	}
	n.point += int64(sign) * exponent
	return len(digits) > 0 && len(rest) == 0
}

func (n *number) digit(i int) byte {
	switch {
	case i < len(n.head):
		return n.head[i]
	case i-len(n.head) < len(n.tail):
		return n.tail[i-len(n.head)]
	default:
		return '0'
	}
}

func (n *number) compare(other *number) int {
	if n.sign != other.sign || n.sign == 0 {
		return cmp.Compare(n.sign, other.sign)
	}
	order := cmp.Compare(n.point, other.point)
	digits := max(len(n.head)+len(n.tail), len(other.head)+len(other.tail))
	for i := 0; i < digits && order == 0; i++ {
		order = cmp.Compare(n.digit(i), other.digit(i))
	}
	return n.sign * order
}
