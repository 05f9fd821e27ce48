/* A library with Direct3D's entry points that is no runtime we know. It has vkd3d-proton's
 * calling convention, but not its name. With -DCLIENT, a program that calls it. */
#include <stdio.h>

long D3D12CreateDevice(long a, long b, long c, long d);
long D3D11CreateDevice(long a, long b, long c, long d, long e, long f, long g, long h);

#ifdef CLIENT
int main(void)
{
    for (int i = 0; i < 2; i++)
        printf("%ld %ld\n", D3D12CreateDevice(1, 2, 3, 4),
               D3D11CreateDevice(1, 2, 3, 4, 5, 6, 7, 8));
    return 0;
}
#else
long D3D12CreateDevice(long a, long b, long c, long d)
{
    return a * 1000 + b * 100 + c * 10 + d;
}

long D3D11CreateDevice(long a, long b, long c, long d, long e, long f, long g, long h)
{
    return (a * 1000 + b * 100 + c * 10 + d) * 10000 + e * 1000 + f * 100 + g * 10 + h;
}
#endif
