/*
 * What Java calls. io.webwave.dpdk.Shim mirrors this file and says what each function does.
 * A function that can fail returns a negated errno.
 */
#ifndef WEBWAVE_SHIM_H
#define WEBWAVE_SHIM_H

#include <stdint.h>

#define EXPORT __attribute__((visibility("default")))

struct port;
struct rte_mbuf;
struct rte_mempool;

/* In the order of io.webwave.dpdk.Drop. */
enum drop {
    DROP_RING_FULL,
    DROP_NO_FRAME,
    DROP_RECEIVE_ERROR,
    DROP_OVERSIZED,
    DROP_UNFINISHED_CHECKSUM,
    DROP_TRANSMIT_ERROR,
    DROP_REASONS
};

/* In the order of io.webwave.dataplane.port.Offload. */
enum offload { OFFLOAD_NONE, OFFLOAD_CHECKSUM, OFFLOAD_ZEROCOPY, OFFLOAD_SEGMENTATION };

/* In the order of io.webwave.dpdk.Mbuf. */
enum mbuf_fact {
    MBUF_BUF_ADDR,
    MBUF_BUF_IOVA,
    MBUF_BUF_LEN,
    MBUF_DATA_OFF,
    MBUF_DATA_LEN,
    MBUF_PKT_LEN,
    MBUF_REFCNT,
    MBUF_NB_SEGS,
    MBUF_NEXT,
    MBUF_OL_FLAGS,
    MBUF_TX_OFFLOAD,
    MBUF_L3_LEN_SHIFT,
    MBUF_L4_LEN_SHIFT,
    MBUF_SEGMENT_SIZE_SHIFT,
    MBUF_SUM_IPV4,
    MBUF_SUM_IPV6,
    MBUF_SEGMENT,
    MBUF_VERDICTS,
    MBUF_VERDICTS_GOOD,
};

/* eal.c */
EXPORT int ww_eal_init(int argc, const char **argv);
EXPORT const char *ww_take_log(void);
EXPORT const char *ww_strerror(int error);
EXPORT int ww_first_core(void);
EXPORT int ww_thread_pin(int core);
EXPORT int ww_threads_avoid(int core);
EXPORT int ww_thread_register(void);
EXPORT void ww_thread_unregister(void);
EXPORT int ww_keep_capabilities(uint64_t mask);
EXPORT int ww_can_lock(int64_t bytes);

/* pool.c */
EXPORT int64_t ww_pool_create(const char *name, int frames, int frame_bytes, int socket);
EXPORT int64_t ww_pool_create_paged(const char *name, int frames);
EXPORT void ww_pool_destroy(struct rte_mempool *pool);
EXPORT int ww_pool_allocate(struct rte_mempool *pool, struct rte_mbuf **frames, int count);
EXPORT void ww_pool_free(struct rte_mbuf **frames, int count);
EXPORT int ww_pool_available(struct rte_mempool *pool);
EXPORT int64_t ww_mbuf_fact(int fact);

/* pages.c */
EXPORT int64_t ww_pages_map(int64_t bytes, int reserved);
EXPORT void ww_pages_unmap(void *start, int64_t bytes);
EXPORT void ww_prefetch(const uintptr_t *runs, int count);

/* interface.c */
EXPORT int ww_interface_mtu(const char *name);
EXPORT int ww_interface_stop_merging(const char *name);
EXPORT int ww_interface_keep_tags(const char *name);
EXPORT int ww_interface_limit_queues(const char *name, int limit);
EXPORT int ww_interface_link(const char *name);
EXPORT int ww_interface_power(const char *name, int on);
EXPORT int ww_raw_sockets_allowed(void);

/* port.c */
EXPORT int ww_device_probe(const char *arguments);
EXPORT int ww_device_socket(const char *device);
EXPORT int64_t ww_port_open(const char *device, int mtu);
EXPORT int ww_port_adopt_ring(struct port *port, const char *interface, int slots, int slot_bytes);
EXPORT int64_t ww_port_mac_address(struct port *port);
EXPORT int ww_port_max_mtu(struct port *port);
EXPORT int ww_port_max_queues(struct port *port);
EXPORT int ww_port_max_offload(struct port *port);
EXPORT int ww_port_start(struct port *port, struct rte_mempool *pool, int descriptors, int queues,
                         int offload);
EXPORT int ww_port_hear_all(struct port *port);
EXPORT int ww_port_link(struct port *port);
EXPORT int ww_port_power(struct port *port, int on);
EXPORT int ww_port_assign_buckets(struct port *port, const uint8_t *queues, int count);
EXPORT int ww_port_expose(struct port *port, void *start, int64_t bytes);
EXPORT int64_t ww_port_dropped(struct port *port, int reason);
EXPORT void ww_port_close(struct port *port);

/* xdp.c */
EXPORT int ww_port_adopt_xdp(struct port *port, const char *interface);

/* burst.c */
EXPORT int ww_port_receive(struct port *port, int queue, struct rte_mbuf **frames, int capacity);
EXPORT int ww_port_transmit(struct port *port, int queue, struct rte_mbuf **frames, int count);

#endif
