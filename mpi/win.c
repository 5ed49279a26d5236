// Windows and one-sided transfers.
#include "binding.h"

#include <sched.h>

#define WIN ((MPI_Win)win)

static int create(MPI_Comm comm, int memory, MPI_Aint bytes, int unit, MPI_Info info, char **base, MPI_Win *win) {
	switch (memory) {
	case MEMORY_SHARED: return MPI_Win_allocate_shared(bytes, unit, info, comm, base, win);
	case MEMORY_ALLOCATED: return MPI_Win_allocate(bytes, unit, info, comm, base, win);
	default: return MPI_Win_create(*base, bytes, unit, info, comm, win);
	}
}

// Makes a window and opens the one access epoch of its life.
int rma_win_open(handle comm, int memory, intptr_t bytes, int unit, char **base, handle *win, int *unified) {
	MPI_Info info;
	MPI_Win made;
	TRY(MPI_Info_create(&info));
	MPI_Info_set(info, "alloc_shared_noncontig", "true");
	MPI_Info_set(info, "same_disp_unit", "true");
	int code = create((MPI_Comm)comm, memory, bytes, unit, info, base, &made);
	MPI_Info_free(&info);
	TRY(code);
	*win = (handle)made;
	TRY(MPI_Win_set_errhandler(made, MPI_ERRORS_RETURN));

	int *model, known;
	TRY(MPI_Win_get_attr(made, MPI_WIN_MODEL, &model, &known));
	*unified = known && *model == MPI_WIN_UNIFIED;
	return MPI_Win_lock_all(MPI_MODE_NOCHECK, made);
}

int rma_win_shared_query(handle win, int rank, char **base) {
	MPI_Aint bytes;
	int unit;
	return MPI_Win_shared_query(WIN, rank, &bytes, &unit, base);
}

int rma_win_free(handle win) {
	MPI_Win freed = WIN;
	TRY(MPI_Win_unlock_all(freed));
	return MPI_Win_free(&freed);
}

// Flushing one target spares the others a round trip; flushing all overlaps theirs.
int rma_win_flush(handle win, int target, int complete) {
	if (complete == COMPLETE_NONE || target == NO_TARGET) return MPI_SUCCESS;
	if (complete == COMPLETE_LOCAL)
		return target == MANY_TARGETS ? MPI_Win_flush_local_all(WIN) : MPI_Win_flush_local(target, WIN);
	return target == MANY_TARGETS ? MPI_Win_flush_all(WIN) : MPI_Win_flush(target, WIN);
}

int rma_win_sync(handle win, handle comm, int target) {
	TRY(rma_win_flush(win, target, COMPLETE_REMOTE));
	TRY(MPI_Win_sync(WIN));
	TRY(MPI_Barrier((MPI_Comm)comm));
	return MPI_Win_sync(WIN);
}

// Serves MPI, and makes what it has written into the window visible.
int rma_win_refresh(handle win, handle progress, int yield) {
	int source;
	if (yield) sched_yield();
	TRY(rma_probe(progress, &source));
	return MPI_Win_sync(WIN);
}

static inline void relax(void) {
#if defined(__x86_64__)
	__builtin_ia32_pause();
#elif defined(__aarch64__)
	__asm__ volatile("yield");
#endif
}

// A barrier that also orders memory. Each rank counts its arrivals in a flag of
// its own and waits for all the others to have counted as far. After every
// spins fruitless looks it serves MPI and offers its CPU to others.
void rma_flag_barrier(uintptr_t *flags, int rank, int size, int spins, handle progress) {
	uint64_t *mine = (uint64_t *)flags[rank];
	const uint64_t arrivals = __atomic_load_n(mine, __ATOMIC_RELAXED) + 1;
	__atomic_store_n(mine, arrivals, __ATOMIC_RELEASE);
	for (int peer = 0, looks = 0, source; peer < size; peer++) {
		while (__atomic_load_n((uint64_t *)flags[peer], __ATOMIC_ACQUIRE) < arrivals) {
			relax();
			if (++looks < spins) continue;
			looks = 0;
			rma_probe(progress, &source);
			sched_yield();
		}
	}
}

static inline int issue(MPI_Win win, int kind, MPI_Op op, MPI_Datatype type, int rank, MPI_Aint at,
                        int n, char *data, char *fetched) {
	switch (kind) {
	case RMA_PUT: return MPI_Put(data, n, type, rank, at, n, type, win);
	case RMA_GET: return MPI_Get(data, n, type, rank, at, n, type, win);
	case RMA_ACCUMULATE: return MPI_Accumulate(data, n, type, rank, at, n, type, op, win);
	}
	if (n == 1) return MPI_Fetch_and_op(data, fetched, type, rank, at, op, win);
	return MPI_Get_accumulate(data, n, type, fetched, n, type, rank, at, n, type, op, win);
}

// Issues one operation for each span, in pieces of at most limit elements, and
// completes them before Go is free to move the buffers.
int rma_transfer(handle win, int kind, int op, int type, span *spans, intptr_t count,
                 char *data, char *fetched, intptr_t limit, int target, int complete) {
	const intptr_t size = type_size(type);
	const int by_swaps = rma_misorders(type, op);
	intptr_t at = 0;
	for (span *s = spans; s < spans + count; s++) {
		for (intptr_t done = 0, n; done < s->len; done += n, at += n * size) {
			n = s->len - done < limit ? s->len - done : limit;
			char *old = fetched ? fetched + at : NULL;
			int code = by_swaps ? rma_swap_extremes(win, op, type, s->rank, s->offset + done, n, data + at, old)
			                    : issue(WIN, kind, to_op(op), to_type(type), s->rank, s->offset + done, n, data + at, old);
			if (code != MPI_SUCCESS) {
				MPI_Win_flush_local_all(WIN);
				return code;
			}
		}
	}
	return rma_win_flush(win, target, complete);
}
