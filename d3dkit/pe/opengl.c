#include "d3dkit/opengl.h"

#include <stdio.h>
#include <windows.h>

/* Importing these would load user32 into every process that has the layer. */
#define CALL(library, function, ...) \
    ((__typeof__(function) *)(void *)GetProcAddress(GetModuleHandleA(library), #function))( \
        __VA_ARGS__)

const char *WINAPI glGetString(UINT name);

bool opengl_renderer(char *name, size_t size)
{
    enum {
        RENDERER = 0x1f01
    };
    if (!GetModuleHandleA("opengl32"))
        return false;
    const PIXELFORMATDESCRIPTOR format = {sizeof(format), 1,
                                          PFD_DRAW_TO_WINDOW | PFD_SUPPORT_OPENGL};
    HDC old_surface = CALL("opengl32", wglGetCurrentDC);
    HGLRC old_context = CALL("opengl32", wglGetCurrentContext);
    HWND window = CALL("user32", CreateWindowExA, 0, "static", "", WS_POPUP, 0, 0, 1, 1, NULL, NULL,
                       NULL, NULL);
    HDC surface = CALL("user32", GetDC, window);
    CALL("gdi32", SetPixelFormat, surface, CALL("gdi32", ChoosePixelFormat, surface, &format),
         &format);
    HGLRC context = CALL("opengl32", wglCreateContext, surface);
    const char *renderer = context && CALL("opengl32", wglMakeCurrent, surface, context)
                               ? CALL("opengl32", glGetString, RENDERER)
                               : NULL;
    if (renderer)
        snprintf(name, size, "%s", renderer);
    CALL("opengl32", wglMakeCurrent, old_surface, old_context);
    CALL("opengl32", wglDeleteContext, context);
    CALL("user32", ReleaseDC, window, surface);
    CALL("user32", DestroyWindow, window);
    return renderer;
}
