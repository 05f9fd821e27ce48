# Direct3D 10's and 11's headers for Linux: MinGW's, with windows.h from here.
mingw_headers = '/usr/share/mingw-w64/include'
foreach name : ['d3d10', 'd3d10_1', 'd3d10misc', 'd3d10sdklayers', 'd3d11', 'd3d11_1', 'd3d11_2',
                'd3d11_3', 'd3d11_4', 'd3d11sdklayers', 'd3dcommon', 'dxgi', 'dxgi1_2', 'dxgi1_3',
                'dxgi1_4', 'dxgi1_5', 'dxgicommon', 'dxgiformat', 'dxgitype']
  configure_file(input: mingw_headers / name + '.h', output: '@PLAINNAME@',
    command: ['cp', '@INPUT@', '@OUTPUT@'])
endforeach
foreach name : ['d3d10_1shader', 'd3d10effect', 'd3d10shader', 'oaidl', 'ocidl', 'ole2', 'rpc', 'rpcndr']
  configure_file(output: name + '.h', configuration: {})
endforeach
d3d11_headers = declare_dependency(include_directories: include_directories('.', is_system: true))
