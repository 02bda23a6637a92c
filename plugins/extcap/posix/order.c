/* The order of a write and a change of settings. epoll lists descriptors in the order in which they were woken, and
 * both wakings happen inside the application's own system call:
 *
 *   write()        inotify reports IN_MODIFY
 *   tcsetattr()    the terminal wakes all who wait to write, whatever they wait for. Its other wakings are for EPOLLOUT
 *                  alone, so an edge-triggered EPOLLWRNORM sees this one and not those.
 *
 * epoll forgets a waking if the descriptor is not ready when somebody looks, and a terminal is not while it is being
 * written to. So of "set, write", the write may be all that is seen.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "posix/order.h"

#include <sys/epoll.h>
#include <sys/inotify.h>
#include <unistd.h>

static bool add_watch(const order_t *order, int fd, uint32_t events)
{
    return epoll_ctl(order->events, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = events, .data.fd = fd}) == 0;
}

void order_open(order_t *order, int slave, const char *slave_name)
{
    order->events = epoll_create1(EPOLL_CLOEXEC);
    order->writes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (inotify_add_watch(order->writes, slave_name, IN_MODIFY) < 0 ||
        !add_watch(order, order->writes, EPOLLIN | EPOLLET) || !add_watch(order, slave, EPOLLWRNORM | EPOLLET))
        order_close(order);
}

void order_look(const order_t *order, order_news_t *news)
{
    struct epoll_event woken[2];
    _Alignas(struct inotify_event) char discarded[1024];
    int count = order->events < 0 ? 0 : epoll_wait(order->events, woken, 2, 0);

    for (int i = 0; i < count; i++) {
        if (woken[i].data.fd == order->writes) {
            news->wrote = true;
            while (read(order->writes, discarded, sizeof discarded) > 0)
                continue;
        } else if (!news->set) {
            news->set = true;
            news->wrote_first = news->wrote;
        }
    }
}

void order_close(order_t *order)
{
    if (order->events >= 0)
        close(order->events);
    if (order->writes >= 0)
        close(order->writes);
    *order = (order_t){.events = -1, .writes = -1};
}
