package parallel

import (
	"errors"
	"math"
	"runtime"
	"testing"
)

func TestPipelineDeliversInOrderAndStopsAtAnError(t *testing.T) {
	stop := errors.New("stop")
	for workers := 1; workers <= 5; workers++ {
		jobs, started, delivered := make([]int, 2*workers), 0, 0
		err := Pipeline{
			Start: func(slot int) bool {
				jobs[slot], started = started, started+1
				return true
			},
			Work: func(_, slot int) {
				for range jobs[slot] % 7 {
					runtime.Gosched()
				}
			},
			Deliver: func(slot int) error {
				if jobs[slot] != delivered {
					t.Errorf("job %d came in place of %d", jobs[slot], delivered)
				}
				if delivered++; delivered == 1000 {
					return stop
				}
				return nil
			},
		}.Run(workers, len(jobs))
		if !errors.Is(err, stop) || delivered != 1000 || started > 1000+len(jobs) {
			t.Errorf("%d workers: %v after %d of %d jobs", workers, err, delivered, started)
		}
	}
}

func TestShareDoesNotOverflow(t *testing.T) {
	if from, to := Share[int64](math.MaxInt64, 999, 1000); from != math.MaxInt64-math.MaxInt64/1000-1 || to != math.MaxInt64 {
		t.Errorf("got %d to %d", from, to)
	}
}
