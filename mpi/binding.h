// The C half of package mpi. Handles cross to Go as integers, because they are
// pointers in some MPIs and ints in others. Functions return an MPI error code
// unless they say otherwise.
#ifndef BFS_RMA_BINDING_H
#define BFS_RMA_BINDING_H

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

typedef uintptr_t handle;

enum { TYPE_UINT8, TYPE_INT32, TYPE_UINT32, TYPE_INT64, TYPE_UINT64, TYPE_FLOAT64 };
enum { OP_SUM, OP_MIN, OP_MAX, OP_AND, OP_OR, OP_XOR, OP_REPLACE };
enum { RMA_PUT, RMA_GET, RMA_ACCUMULATE, RMA_GET_ACCUMULATE };
enum { COMPLETE_NONE, COMPLETE_LOCAL, COMPLETE_REMOTE };
enum { NO_TARGET = -1, MANY_TARGETS = -2 };
enum { MEMORY_ALLOCATED, MEMORY_SHARED, MEMORY_GIVEN };

// span has the layout of Go's Span.
typedef struct {
	intptr_t rank, offset, len;
} span;

static inline MPI_Datatype to_type(int type) {
	switch (type) {
	case TYPE_UINT8: return MPI_UINT8_T;
	case TYPE_INT32: return MPI_INT32_T;
	case TYPE_UINT32: return MPI_UINT32_T;
	case TYPE_INT64: return MPI_INT64_T;
	case TYPE_UINT64: return MPI_UINT64_T;
	default: return MPI_DOUBLE;
	}
}

static inline intptr_t type_size(int type) {
	return type == TYPE_UINT8 ? 1 : type <= TYPE_UINT32 ? 4 : 8;
}

static inline MPI_Op to_op(int op) {
	switch (op) {
	case OP_SUM: return MPI_SUM;
	case OP_MIN: return MPI_MIN;
	case OP_MAX: return MPI_MAX;
	case OP_AND: return MPI_BAND;
	case OP_OR: return MPI_BOR;
	case OP_XOR: return MPI_BXOR;
	default: return MPI_REPLACE;
	}
}

#define TRY(call) do { int code_ = (call); if (code_ != MPI_SUCCESS) return code_; } while (0)

int rma_init(handle *world);
int rma_is_active(void); // returns whether MPI is initialised and not finalised
handle rma_comm_f2c(int fortran); // returns 0 for the null communicator
int rma_comm_dup(handle comm, handle *dup);
int rma_comm_split(handle comm, int color, int key, handle *part);
int rma_comm_split_node(handle comm, handle *node);
int rma_comm_shape(handle comm, int *rank, int *size);
int rma_comm_free(handle comm);
int rma_abort(handle comm, int code);
int rma_probe(handle comm, int *source); // source is -1 when no message waits

int rma_barrier(handle comm);
int rma_allreduce(handle comm, char *values, int count, int type, int op);
int rma_exscan(handle comm, char *values, int count, int type);
int rma_bcast(handle comm, char *values, int count, int type, int root);
int rma_allgather(handle comm, char *recv, int count, int type);
int rma_allgatherv(handle comm, char *recv, int *counts, int *starts, int type);
int rma_alltoall(handle comm, char *send, char *recv, int count, int type);
int rma_alltoallv(handle comm, char *send, int *send_counts, int *send_starts,
                  char *recv, int *recv_counts, int *recv_starts, int type);

int rma_ibarrier(handle comm, handle *request);
int rma_isend(handle comm, char *data, int bytes, int rank, int tag, handle *request);
int rma_irecv(handle comm, char *data, int bytes, int rank, int tag, handle *request);
int rma_complete(handle request, int wait, int *done, int *source, int *bytes);
int rma_cancel(handle request);

int rma_win_open(handle comm, int memory, intptr_t bytes, int unit, char **base, handle *win, int *unified);
int rma_win_shared_query(handle win, int rank, char **base);
int rma_win_free(handle win);
int rma_win_flush(handle win, int target, int complete);
int rma_win_sync(handle win, handle comm, int target);
int rma_win_refresh(handle win, handle progress, int yield);
void rma_flag_barrier(uintptr_t *flags, int rank, int size, int spins, handle progress);
int rma_transfer(handle win, int kind, int op, int type, span *spans, intptr_t count,
                 char *data, char *fetched, intptr_t limit, int target, int complete);

int rma_misorders(int type, int op); // returns whether this MPI gets op wrong on type
void rma_flip_signs(char *values, int count, int type);
int rma_swap_extremes(handle win, int op, int type, int rank, intptr_t at, int n, char *data, char *fetched);

#endif
