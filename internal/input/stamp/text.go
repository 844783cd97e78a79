package stamp

import (
	"bytes"
	"time"
)

func isDigit(b byte) bool  { return b-'0' < 10 }
func isLetter(b byte) bool { return b|0x20-'a' < 26 }
func isBlank(b byte) bool  { return b == ' ' || b == '\t' }

// byteAt returns 0 outside the text.
func byteAt(text []byte, at int) byte {
	if uint(at) < uint(len(text)) {
		return text[at]
	}
	return 0
}

// endsWord reports whether no letter or digit stands at an offset.
func endsWord(text []byte, at int) bool {
	b := byteAt(text, at)
	return !isDigit(b) && !isLetter(b)
}

// twoDigits returns a number above 99 if there are not two.
func twoDigits(text []byte, at int) int {
	if at+1 >= len(text) {
		return 100
	}
	tens, ones := text[at]-'0', text[at+1]-'0'
	if tens > 9 || ones > 9 {
		return 100
	}
	return int(tens)*10 + int(ones)
}

// number reads up to most digits.
func number(text []byte, at, most int) (value, end int) {
	for end = at; end < at+most && isDigit(byteAt(text, end)); end++ {
		value = value*10 + int(text[end]-'0')
	}
	return value, end
}

// skip returns the offset of the first byte from at that is not of a class.
func skip(text []byte, at int, class func(byte) bool) int {
	for at < len(text) && class(text[at]) {
		at++
	}
	return at
}

var nanosPerUnit = [nanoDigits + 1]int32{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1}

// fraction reads the digits after a decimal mark. It drops those below a nanosecond.
func fraction(text []byte, at int) (nanos int32, end int) {
	value, end := number(text, at, nanoDigits)
	return int32(value) * nanosPerUnit[end-at], skip(text, end, isDigit)
}

// optionalFraction reads a point or a comma and its digits, if they are there.
func optionalFraction(text []byte, at int) (nanos int32, end int) {
	if mark := byteAt(text, at); (mark == '.' || mark == ',') && isDigit(byteAt(text, at+1)) {
		return fraction(text, at+1)
	}
	return 0, at
}

const shortName = 3

// isName reports whether a word is a name or its first three letters, in any case.
func isName(word []byte, name string) bool {
	return (len(word) == shortName || len(word) == len(name)) && bytes.EqualFold(word, []byte(name[:len(word)]))
}

// monthNamed returns 0 for any other word.
func monthNamed(word []byte) int {
	for month := time.January; month <= time.December; month++ {
		if isName(word, month.String()) {
			return int(month)
		}
	}
	return 0
}
