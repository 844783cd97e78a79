package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"time"
)

// A site is a made-up web site: pages with their assets, and the programs that fetch them.
type site struct {
	*rand.Rand
	pages  [][]resource
	agents []string
}

type resource struct {
	path  string
	bytes int
}

// A visit is a visitor who has yet to fetch the rest of a page.
type visit struct {
	address, agent, referrer string
	rest                     []resource
}

func newSite() *site {
	s := &site{Rand: rand.New(rand.NewPCG(3, 4))}
	names := strings.Fields("guide notes release install search archive format theme index team price status static image talk slide")
	name := func() string { return names[s.IntN(len(names))] }
	assets := make([]resource, 600)
	for i := range assets {
		ending := [...]string{"css", "js", "png", "jpg", "svg"}[s.IntN(5)]
		assets[i] = resource{fmt.Sprintf("/%s/%s-%s-%d.%s", name(), name(), name(), s.IntN(40), ending), s.IntN(90_000)}
	}
	for range 900 {
		page := []resource{{fmt.Sprintf("/%s/%d/%s-%s.html", name(), 2015+s.IntN(11), name(), name()), s.IntN(40_000)}}
		for range s.IntN(9) {
			page = append(page, assets[s.skewed(len(assets))])
		}
		s.pages = append(s.pages, page)
	}
	systems := []string{"X11; Linux x86_64", "Windows NT 10.0; Win64; x64", "Macintosh; Intel Mac OS X 10_15_7", "Linux; Android 14"}
	for range 500 {
		s.agents = append(s.agents, fmt.Sprintf("Mozilla/5.0 (%s) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/%d.0.%d.%d Safari/537.36",
			systems[s.IntN(len(systems))], 100+s.IntN(30), 4000+s.IntN(2000), s.IntN(200)))
	}
	s.agents[1] = "Mozilla/5.0 (compatible; Googlebot/2.1)"
	return s
}

// skewed picks the first few of n things far more often than the rest.
func (s *site) skewed(n int) int { return int(float64(n) * math.Pow(s.Float64(), 3)) }

func (s *site) newVisit() visit {
	visitor := uint32(s.skewed(400_000)) * 2654435761
	return visit{
		address:  fmt.Sprintf("%d.%d.%d.%d", 1+visitor>>24%223, visitor>>16%256, visitor>>8%256, visitor%256),
		agent:    s.agents[s.skewed(len(s.agents))],
		referrer: "-",
		rest:     s.pages[s.skewed(len(s.pages))],
	}
}

func (s *site) outcome() (status int, level string) {
	switch chance := s.IntN(3000); {
	case chance == 0:
		return 500, "error"
	case chance < 70:
		return 404, "warn"
	default:
		return 200, "info"
	}
}

// writeTraffic makes up an access log of about that size, and the same requests as JSON lines with a trace id on each.
func writeTraffic(accessPath, jsonPath string, textBytes int64) error {
	accessFile, err := os.Create(accessPath)
	if err != nil {
		return err
	}
	jsonFile, err := os.Create(jsonPath)
	if err != nil {
		return errors.Join(err, accessFile.Close())
	}
	access, records := bufio.NewWriter(accessFile), bufio.NewWriter(jsonFile)
	s := newSite()
	var visits [24]visit
	var line []byte
	now := time.Date(2026, time.March, 1, 0, 0, 0, 0, time.UTC)
	for written := int64(0); written < textBytes; written += int64(len(line)) {
		now = now.Add(time.Duration(s.ExpFloat64() * float64(300*time.Millisecond)))
		v := &visits[s.IntN(len(visits))]
		if len(v.rest) == 0 {
			*v = s.newVisit()
		}
		r := v.rest[0]
		status, level := s.outcome()
		line = fmt.Appendf(line[:0], "%s - - [%s] \"GET %s HTTP/1.1\" %d %d %q %q\n", v.address, now.Format(accessTime), r.path, status, r.bytes, v.referrer, v.agent)
		// A failure sticks, and Flush reports it.
		_, _ = access.Write(line)
		_, _ = fmt.Fprintf(records, `{"time":%q,"level":%q,"trace":"%016x","client":%q,"http":{"method":"GET","path":%q,"status":%d,"bytes":%d},"ms":%.1f,"referrer":%q,"agent":%q}`+"\n",
			now.Format("2006-01-02T15:04:05.000Z"), level, s.Uint64(), v.address, r.path, status, r.bytes, math.Exp(3+1.2*s.NormFloat64()), v.referrer, v.agent)
		if v.referrer == "-" {
			v.referrer = "https://example.com" + r.path
		}
		v.rest = v.rest[1:]
	}
	return errors.Join(access.Flush(), records.Flush(), accessFile.Close(), jsonFile.Close())
}

// accessTime is how an access log writes a time.
const accessTime = "02/Jan/2006:15:04:05 -0700"
