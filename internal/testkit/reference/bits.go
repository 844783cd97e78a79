package reference

// A stream is bits, lowest first.
type stream struct {
	data []byte
	at   int
}

func (s *stream) bits(n int) (value int) {
	for i := range n {
		need(s.at < 8*len(s.data), "a stream ends early")
		value |= int(s.data[s.at/8]>>(s.at%8)&1) << i
		s.at++
	}
	return value
}

func (s *stream) gamma() int {
	n := 0
	for s.bits(1) == 0 {
		n++
		need(n <= 24, "gamma number")
	}
	return 1<<n + s.bits(n) - 1
}

func (s *stream) onlyPaddingLeft() bool {
	left := 8*len(s.data) - s.at
	return left == 0 || left < 8 && s.data[len(s.data)-1]>>(8-left) == 0
}

func (s *stream) close() { need(s.onlyPaddingLeft(), "extra bits in a stream") }

// A table maps a codeword, with a one in front, to its symbol.
type table map[int]int

func (s *stream) table(alphabet int) table {
	count := s.gamma()
	need(count <= alphabet, "table size")
	var byLength [16][]int
	for symbol := -1; count > 0; count-- {
		symbol += 1 + s.gamma()
		need(symbol < alphabet, "table symbol")
		length := s.bits(4)
		byLength[length] = append(byLength[length], symbol)
	}
	t, next := table{}, 1
	for _, symbols := range byLength {
		for _, symbol := range symbols {
			t[next] = symbol
			next++
		}
		next *= 2
	}
	need(len(t) == 0 || next == 1<<17, "a table is complete")
	return t
}

// A model has a table for each context.
type model []table

func (s *stream) model(contexts, alphabet int) (m model) {
	shared := s.table(alphabet)
	if len(shared) == 0 {
		shared = table{1: 0}
	}
	for range contexts {
		t := s.table(alphabet)
		if len(t) == 0 {
			t = shared
		}
		m = append(m, t)
	}
	return m
}

func (s *stream) symbol(t table) int {
	for codeword := 1; ; codeword = 2*codeword + s.bits(1) {
		if symbol, ok := t[codeword]; ok {
			return symbol
		}
	}
}

// value reads the bits that follow the symbol of a coded number.
func (s *stream) value(symbol, precision int) int64 {
	half := 1 << (precision - 1)
	n := max(symbol/half-1, 0)
	value := int64(symbol-n*half) << n
	for i := range n {
		value |= int64(s.bits(1)) << i
	}
	return value
}

func (s *stream) number(t table, precision int) int { return int(s.value(s.symbol(t), precision)) }
