// Package pipeline streams two-sided messages between all ranks while threads produce and consume them
// (Osipov and Daryin, GraphHPC 2016).
//
// The schedule is regular: in step k of a round a rank sends to the rank k after it, and receives from the rank k
// before. Thread 0 moves the buffers. All threads fill and drain them, thread 0 between its moves.
package pipeline

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bfs-rma/bfs-rma/internal/team"
	"github.com/bfs-rma/bfs-rma/mpi"
)

const (
	// messageBytes is the size to which records are coalesced. Larger messages cost less a byte, but overlap less, and
	// above 64 KiB Open MPI's TCP path waits for the receiver before it sends.
	messageBytes = 60 << 10
	// MaxRecord is the most that may be appended to a [Stream] between two calls of Added.
	MaxRecord = 16

	tag = 1

	// The last byte of a message says whether more follow in this round.
	more, last = 0, 1
)

// Stage is the work of one round. Threads call its methods at the same time.
type Stage interface {
	// Fill writes all records for a rank, which may be this one. It is called once for each rank.
	Fill(thread, rank int, out *Stream)
	// Drain takes whole records from a rank.
	Drain(rank int, records []byte)
}

// Pipeline runs rounds on a communicator on which nothing else sends messages meanwhile.
type Pipeline struct {
	// Moving and Idle add up the time that thread 0 has spent in MPI, with and without a message to move.
	Moving, Idle time.Duration

	comm    *mpi.Comm
	team    *team.Team
	work    func(thread int)
	streams []Stream // by thread

	spare, filled, arrived queue
	stage                  Stage
	steps                  atomic.Int64 // those that a thread has taken
	unfilled               atomic.Int64
	finished               atomic.Bool

	// Only thread 0 uses these.
	sending   []*parcel
	receiving *parcel
	source    int // the step whose messages are being received
	moved     time.Time
	transfers int // messages sent and received
	err       error
}

// parcel is a message to or from a rank.
type parcel struct {
	request mpi.Request
	rank    int
	data    []byte
}

// New makes a pipeline. It does not communicate.
func New(c *mpi.Comm, threads *team.Team) *Pipeline {
	p := &Pipeline{comm: c, team: threads, streams: make([]Stream, threads.Size())}
	p.work = p.workOn
	for thread := range p.streams {
		p.streams[thread] = Stream{pipeline: p, thread: thread}
	}
	return p
}

// Run returns when all that the stage has filled is sent, and all that was sent here is drained. Collective.
func (p *Pipeline) Run(stage Stage) error {
	p.stage, p.source = stage, 1
	p.steps.Store(0)
	p.unfilled.Store(int64(p.comm.Size()))
	p.finished.Store(false)
	p.team.Run(p.work)
	return p.err
}

func (p *Pipeline) workOn(thread int) {
	defer func() {
		if cause := recover(); cause != nil {
			p.finished.Store(true) // the other threads must not wait for this one
			panic(cause)
		}
	}()
	// A rank's own step is its last, and hides the time that its messages travel.
	for step := p.steps.Add(1); step <= int64(p.comm.Size()); step = p.steps.Add(1) {
		p.streams[thread].fill((p.comm.Rank() + int(step)) % p.comm.Size())
		p.unfilled.Add(-1)
	}
	for {
		if thread == 0 && !p.finished.Load() {
			filled := p.unfilled.Load() == 0
			p.move()
			p.finished.CompareAndSwap(false, p.err != nil || filled && len(p.sending) == 0 && p.source == p.comm.Size())
		}
		finished := p.finished.Load()
		if !p.drainOne() {
			if finished {
				return
			}
			if p.team.Size() > 1 {
				runtime.Gosched()
			}
		}
	}
}

func (p *Pipeline) drainOne() bool {
	message := p.arrived.pop()
	if message != nil {
		p.stage.Drain(message.rank, message.data)
		p.spare.push(message)
	}
	return message != nil
}

// move starts and completes what transfers it can without waiting.
func (p *Pipeline) move() {
	start, transfers := time.Now(), p.transfers
	if p.err == nil {
		p.err = p.send()
	}
	if p.err == nil {
		p.err = p.receive()
	}
	p.moved = time.Now()
	if p.transfers != transfers {
		p.Moving += p.moved.Sub(start)
	} else {
		p.Idle += p.moved.Sub(start)
	}
}

func (p *Pipeline) send() error {
	for message := p.filled.pop(); message != nil; message = p.filled.pop() {
		if err := p.comm.Isend(&message.request, message.rank, tag, message.data); err != nil {
			return err
		}
		p.sending = append(p.sending, message)
		p.transfers++
	}
	sent := 0
	for ; sent < len(p.sending); sent++ {
		if done, err := p.sending[sent].request.Test(); err != nil {
			return err
		} else if !done {
			break
		}
		p.spare.push(p.sending[sent])
	}
	p.sending = p.sending[:copy(p.sending, p.sending[sent:])]
	return nil
}

func (p *Pipeline) receive() error {
	for ranks := p.comm.Size(); p.source < ranks; {
		if p.receiving == nil {
			p.receiving = p.take((p.comm.Rank() + ranks - p.source) % ranks)
			if err := p.comm.Irecv(&p.receiving.request, p.receiving.rank, tag, p.receiving.data[:messageBytes]); err != nil {
				return err
			}
		}
		message := p.receiving
		if done, err := message.request.Test(); !done || err != nil {
			return err
		}
		_, bytes := message.request.Received()
		if message.data[:bytes][bytes-1] == last {
			p.source++
		}
		message.data, p.receiving = message.data[:bytes-1], nil
		p.arrived.push(message)
		p.transfers++
	}
	return nil
}

func (p *Pipeline) take(rank int) *parcel {
	message := p.spare.pop()
	if message == nil {
		message = &parcel{data: make([]byte, messageBytes)}
	}
	message.rank, message.data = rank, message.data[:0]
	return message
}

// queue hands parcels from thread to thread, in order.
type queue struct {
	lock    sync.Mutex
	parcels []*parcel
	head    int
}

func (q *queue) push(p *parcel) {
	q.lock.Lock()
	defer q.lock.Unlock()
	if q.head > len(q.parcels)/2 {
		q.parcels, q.head = q.parcels[:copy(q.parcels, q.parcels[q.head:])], 0
	}
	q.parcels = append(q.parcels, p)
}

func (q *queue) pop() *parcel {
	q.lock.Lock()
	defer q.lock.Unlock()
	if q.head == len(q.parcels) {
		return nil
	}
	q.head++
	return q.parcels[q.head-1]
}
