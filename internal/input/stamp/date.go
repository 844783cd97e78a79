package stamp

// A date is what stands before a time of day.
type date struct {
	// start is its midnight, or tells why it has none.
	start      Stamp
	month, day int
	// isNumeric says that the time of day may lack its seconds. After a month's name, that is how ls shows a file's age.
	isNumeric bool
}

func newDate(year, month, day int) date {
	return date{start: midnight(year, month, day), month: month, day: day}
}

// A rewinder reads a text from its end. It never looks further back than one byte before at.
type rewinder struct {
	text []byte
	at   int
}

func (r *rewinder) peek() byte { return byteAt(r.text, r.at-1) }

func (r *rewinder) take(b byte) bool {
	if r.peek() != b {
		return false
	}
	r.at--
	return true
}

// run takes up to ten bytes of a class, which is more than any part of a date has.
func (r *rewinder) run(class func(byte) bool) []byte {
	const most = 10
	end := r.at
	for end-r.at < most && class(r.peek()) {
		r.at--
	}
	return r.text[r.at:end]
}

func (r *rewinder) number() (value, digits int) {
	run := r.run(isDigit)
	value, _ = number(run, 0, nanoDigits)
	return value, len(run)
}

// small takes a number of one or two digits, and returns 0 for any other.
func (r *rewinder) small() int {
	value, digits := r.number()
	if digits > 2 {
		return 0
	}
	return value
}

func (r *rewinder) month() int { return monthNamed(r.run(isLetter)) }

// dateBefore reads the date that ends text. The result depends only on text[from:],
// and if from is -1, also on there being nothing before it.
func dateBefore(text []byte) (d date, from int) {
	r := rewinder{text, len(text)}
	d = r.date()
	return d, r.at - 1
}

func (r *rewinder) date() date {
	if r.take(':') { // 04/Mar/2026:
		year, digits := r.number()
		if digits != 4 || !r.take('/') {
			return date{}
		}
		return r.beforeYear(year, '/')
	}
	if !r.take('T') && !r.take('t') {
		hasBlank := len(r.run(isBlank)) > 0
		if !r.take(',') && !hasBlank {
			return date{}
		}
	}
	last, digits := r.number()
	mark := r.peek()
	isJoined := mark == '-' || mark == '/' || mark == '.'
	switch {
	case digits == 8 && last/1e6 >= 19 && last/1e6 <= 20: // 20260304, also after glog's letter
		return newDate(last/1e4, last/100%100, last%100)
	case digits == 4 && (mark == 'I' || mark == 'W' || mark == 'E' || mark == 'F'): // glog's I0304
		r.at--
		if !endsWord(r.text, r.at-1) {
			return date{}
		}
		return newDate(noYear, last/100, last%100)
	case digits == 4 && (isJoined || mark == ' '):
		r.at--
		return r.beforeYear(last, mark)
	case digits == 0 || digits > 2:
		return date{}
	case isJoined:
		r.at--
		return r.numbersBefore(last, mark)
	default: // Mar  4
		r.run(isBlank)
		return newDate(noYear, r.month(), last)
	}
}

func (r *rewinder) beforeYear(year int, mark byte) date {
	switch {
	case isLetter(r.peek()): // 04-Mar-2026
		month := r.month()
		if !r.take(mark) {
			return date{}
		}
		return newDate(year, month, r.small())
	case mark == ' ': // Mar 4, 2026
		r.take(',')
		day := r.small()
		r.run(isBlank)
		return newDate(year, r.month(), day)
	case r.small() > 0 && r.take(mark) && r.small() > 0: // 03/04/2026
		return ambiguous
	default:
		return date{}
	}
}

var ambiguous = date{start: Stamp{Kind: Ambiguous}, isNumeric: true}

func (r *rewinder) numbersBefore(last int, mark byte) date {
	middle := r.small()
	if middle == 0 || !r.take(mark) {
		return date{}
	}
	switch first, digits := r.number(); digits {
	case 4: // 2026-03-04
		d := newDate(first, middle, last)
		d.isNumeric = true
		return d
	case 1, 2: // 03/04/26
		return ambiguous
	default:
		return date{}
	}
}
