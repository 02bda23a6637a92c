/* The order of a write and a change of settings. epoll lists descriptors in the order in which they were woken, and
 * both wakings happen inside the application's own system call:
 *
 *   write()        inotify reports IN_MODIFY
 *   tcsetattr()    the terminal wakes all who wait to write, whatever they wait for. Its other wakings are for EPOLLOUT
 *                  alone, so an edge-triggered EPOLLWRNORM sees this one and not those.
 *
 * epoll forgets a waking if the descriptor is not ready when somebody looks, and a terminal is not while it is being
 * written to. Polling the epoll instance is such a look. So the main loop gets an instance of its own, the bell, and
 * the order is taken from the other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "linux/order.h"

#include <sys/epoll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "posix/posix.h"

static bool add_watch(int epoll, int fd, uint32_t events)
{
    return epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = events | EPOLLET, .data.fd = fd}) == 0;
}

static bool watch_both(int epoll, int writes, int slave)
{
    return add_watch(epoll, writes, EPOLLIN) && add_watch(epoll, slave, EPOLLWRNORM);
}

void order_open(order_t *order, int slave, const char *slave_name)
{
    order->bell = epoll_create1(EPOLL_CLOEXEC);
    order->events = epoll_create1(EPOLL_CLOEXEC);
    order->writes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (inotify_add_watch(order->writes, slave_name, IN_MODIFY) < 0 || !watch_both(order->bell, order->writes, slave) ||
        !watch_both(order->events, order->writes, slave))
        order_close(order);
}

void order_look(const order_t *order, order_news_t *news)
{
    struct epoll_event woken[2];
    _Alignas(struct inotify_event) char discarded[1024];

    if (order->bell < 0)
        return;
    epoll_wait(order->bell, woken, 2, 0); /* Silences it. */

    int count = epoll_wait(order->events, woken, 2, 0);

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
    posix_release(&order->bell);
    posix_release(&order->events);
    posix_release(&order->writes);
}
