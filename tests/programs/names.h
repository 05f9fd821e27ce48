/* A name that tries to be more than text in every output. It ends in half a surrogate pair. */
#pragma once

#define HOSTILE_NAME \
    L"=1+1 \"q\" 'a' </script><img src=x onerror=alert(1)>&amp; ]]>\n::error::x,y %0A \x1b[31m " \
    L"\x9b {0} \x202e \xd800"
