# Which module and bit each wire uses, in each channel. To check it after editing:
#   zavor wiring STATION --check FILE
format: 1

# Each channel has its own buses and modules. A bus is one of:
#   {type: modbus-tcp, address: 192.0.2.10:502}
#   {type: modbus-rtu, device: /dev/ttyUSB0, baud: 19200, parity: even}
#   {type: socketcan, interface: can0}
#   {type: socketcand, address: 192.0.2.20:29536, interface: can0}
#   {type: slcan, device: /dev/ttyACM0, bitrate: 250000}
# A module has a Modbus unit or a CAN node, and says how many inputs and outputs it has.
# On Modbus, input_start and output_start are the addresses of its bit 0.
channels:
  a:
    buses:
      a-modbus: {type: modbus-tcp, address: 127.0.0.1:15021}
      a-can: {type: socketcand, address: 127.0.0.1:15031, interface: can0}
    modules:
      A1: {bus: a-modbus, unit: 1, inputs: 142, outputs: 78}
      A2: {bus: a-can, node: 1, inputs: 8, outputs: 4}
  b:
    buses:
      b-modbus: {type: modbus-tcp, address: 127.0.0.1:15022}
      b-can: {type: socketcand, address: 127.0.0.1:15032, interface: can0}
    modules:
      B1: {bus: b-modbus, unit: 1, inputs: 142, outputs: 78}
      B2: {bus: b-can, node: 1, inputs: 8, outputs: 4}

# A pin is MODULE.BIT; a module's inputs and its outputs are each counted from 0.
# An input is on while the section is clear, the point is detected, or the lamp draws current.
inputs:
  section X1AD clear:        {a: A1.0, b: B1.0}
  section Y1AD clear:        {a: A1.1, b: B1.1}
  section Y2AD clear:        {a: A1.2, b: B1.2}
  section 011 clear:         {a: A1.3, b: B1.3}
  section IIC clear:         {a: A1.4, b: B1.4}
  section 1C clear:          {a: A1.5, b: B1.5}
  section 022 clear:         {a: A1.6, b: B1.6}
  section 1 clear:           {a: A1.7, b: B1.7}
  section 2 clear:           {a: A1.8, b: B1.8}

  point 1 plus:              {a: A2.0, b: B2.0}
  point 1 minus:             {a: A2.1, b: B2.1}
  point 2 plus:              {a: A2.2, b: B2.2}
  point 2 minus:             {a: A2.3, b: B2.3}

  signal X red:              {a: A1.9, b: B1.9}
  signal X yellow:           {a: A1.10, b: B1.10}
  signal X green:            {a: A1.11, b: B1.11}
  signal X white-flashing:   {a: A1.12, b: B1.12}
  signal X speed-6:          {a: A1.13, b: B1.13}
  signal Y red:              {a: A1.14, b: B1.14}
  signal Y yellow:           {a: A1.15, b: B1.15}
  signal Y green:            {a: A1.16, b: B1.16}
  signal Y white-flashing:   {a: A1.17, b: B1.17}
  signal Y speed-6:          {a: A1.18, b: B1.18}
  signal XII red:            {a: A1.19, b: B1.19}
  signal XII yellow:         {a: A1.20, b: B1.20}
  signal XII green:          {a: A1.21, b: B1.21}
  signal XII white:          {a: A1.22, b: B1.22}
  signal XII white-flashing: {a: A1.23, b: B1.23}
  signal X1 red:             {a: A1.24, b: B1.24}
  signal X1 yellow:          {a: A1.25, b: B1.25}
  signal X1 green:           {a: A1.26, b: B1.26}
  signal X1 white:           {a: A1.27, b: B1.27}
  signal X1 white-flashing:  {a: A1.28, b: B1.28}
  signal X1 speed-6:         {a: A1.29, b: B1.29}
  signal YII red:            {a: A1.30, b: B1.30}
  signal YII yellow:         {a: A1.31, b: B1.31}
  signal YII green:          {a: A1.32, b: B1.32}
  signal YII white:          {a: A1.33, b: B1.33}
  signal YII white-flashing: {a: A1.34, b: B1.34}
  signal Y1 red:             {a: A1.35, b: B1.35}
  signal Y1 yellow:          {a: A1.36, b: B1.36}
  signal Y1 green:           {a: A1.37, b: B1.37}
  signal Y1 white:           {a: A1.38, b: B1.38}
  signal Y1 white-flashing:  {a: A1.39, b: B1.39}
  signal Y1 speed-6:         {a: A1.40, b: B1.40}
  signal BL1 red:            {a: A1.41, b: B1.41}
  signal BL1 yellow:         {a: A1.42, b: B1.42}
  signal BL1 green:          {a: A1.43, b: B1.43}
  signal PrY red:            {a: A1.44, b: B1.44}
  signal PrY yellow:         {a: A1.45, b: B1.45}
  signal PrY green:          {a: A1.46, b: B1.46}
  signal BL2 red:            {a: A1.47, b: B1.47}
  signal BL2 yellow:         {a: A1.48, b: B1.48}
  signal BL2 green:          {a: A1.49, b: B1.49}

  line BLAY alive:           {a: A1.50, b: B1.50}
  line BLAY receives:        {a: A1.51, b: B1.51}
  line BLAY asks:            {a: A1.52, b: B1.52}
  line BLAY consents:        {a: A1.53, b: B1.53}
  line BLAY idle:            {a: A1.54, b: B1.54}
  line BLAY exits-allowed:   {a: A1.55, b: B1.55}
  line BLAY signals-allowed: {a: A1.56, b: B1.56}
  line BLAY border-clear:    {a: A1.57, b: B1.57}
  line BLAY border-lit:      {a: A1.58, b: B1.58}
  line BLAY border-proceed:  {a: A1.59, b: B1.59}
  line BLAY AFBLE:           {a: A1.60, b: B1.60}
  line BLAY AFBLI:           {a: A1.61, b: B1.61}
  line BLAY rbc:             {a: A1.62, b: B1.62}

  rbc link connected:        {a: A1.63, b: B1.63}

# The contacts of a and b are in series. Each feedback is an input that reads that channel's own contact.
outputs:
  point 1 plus:              {a: A2.0, a_feedback: A2.4, b: B2.0, b_feedback: B2.4}
  point 1 minus:             {a: A2.1, a_feedback: A2.5, b: B2.1, b_feedback: B2.5}
  point 2 plus:              {a: A2.2, a_feedback: A2.6, b: B2.2, b_feedback: B2.6}
  point 2 minus:             {a: A2.3, a_feedback: A2.7, b: B2.3, b_feedback: B2.7}

  signal X red-off:          {a: A1.0, a_feedback: A1.64, b: B1.0, b_feedback: B1.64}
  signal X yellow:           {a: A1.1, a_feedback: A1.65, b: B1.1, b_feedback: B1.65}
  signal X green:            {a: A1.2, a_feedback: A1.66, b: B1.2, b_feedback: B1.66}
  signal X white-flashing:   {a: A1.3, a_feedback: A1.67, b: B1.3, b_feedback: B1.67}
  signal X speed-6:          {a: A1.4, a_feedback: A1.68, b: B1.4, b_feedback: B1.68}
  signal Y red-off:          {a: A1.5, a_feedback: A1.69, b: B1.5, b_feedback: B1.69}
  signal Y yellow:           {a: A1.6, a_feedback: A1.70, b: B1.6, b_feedback: B1.70}
  signal Y green:            {a: A1.7, a_feedback: A1.71, b: B1.7, b_feedback: B1.71}
  signal Y white-flashing:   {a: A1.8, a_feedback: A1.72, b: B1.8, b_feedback: B1.72}
  signal Y speed-6:          {a: A1.9, a_feedback: A1.73, b: B1.9, b_feedback: B1.73}
  signal XII red-off:        {a: A1.10, a_feedback: A1.74, b: B1.10, b_feedback: B1.74}
  signal XII yellow:         {a: A1.11, a_feedback: A1.75, b: B1.11, b_feedback: B1.75}
  signal XII green:          {a: A1.12, a_feedback: A1.76, b: B1.12, b_feedback: B1.76}
  signal XII white:          {a: A1.13, a_feedback: A1.77, b: B1.13, b_feedback: B1.77}
  signal XII white-flashing: {a: A1.14, a_feedback: A1.78, b: B1.14, b_feedback: B1.78}
  signal X1 red-off:         {a: A1.15, a_feedback: A1.79, b: B1.15, b_feedback: B1.79}
  signal X1 yellow:          {a: A1.16, a_feedback: A1.80, b: B1.16, b_feedback: B1.80}
  signal X1 green:           {a: A1.17, a_feedback: A1.81, b: B1.17, b_feedback: B1.81}
  signal X1 white:           {a: A1.18, a_feedback: A1.82, b: B1.18, b_feedback: B1.82}
  signal X1 white-flashing:  {a: A1.19, a_feedback: A1.83, b: B1.19, b_feedback: B1.83}
  signal X1 speed-6:         {a: A1.20, a_feedback: A1.84, b: B1.20, b_feedback: B1.84}
  signal YII red-off:        {a: A1.21, a_feedback: A1.85, b: B1.21, b_feedback: B1.85}
  signal YII yellow:         {a: A1.22, a_feedback: A1.86, b: B1.22, b_feedback: B1.86}
  signal YII green:          {a: A1.23, a_feedback: A1.87, b: B1.23, b_feedback: B1.87}
  signal YII white:          {a: A1.24, a_feedback: A1.88, b: B1.24, b_feedback: B1.88}
  signal YII white-flashing: {a: A1.25, a_feedback: A1.89, b: B1.25, b_feedback: B1.89}
  signal Y1 red-off:         {a: A1.26, a_feedback: A1.90, b: B1.26, b_feedback: B1.90}
  signal Y1 yellow:          {a: A1.27, a_feedback: A1.91, b: B1.27, b_feedback: B1.91}
  signal Y1 green:           {a: A1.28, a_feedback: A1.92, b: B1.28, b_feedback: B1.92}
  signal Y1 white:           {a: A1.29, a_feedback: A1.93, b: B1.29, b_feedback: B1.93}
  signal Y1 white-flashing:  {a: A1.30, a_feedback: A1.94, b: B1.30, b_feedback: B1.94}
  signal Y1 speed-6:         {a: A1.31, a_feedback: A1.95, b: B1.31, b_feedback: B1.95}
  signal BL1 red-off:        {a: A1.32, a_feedback: A1.96, b: B1.32, b_feedback: B1.96}
  signal BL1 yellow:         {a: A1.33, a_feedback: A1.97, b: B1.33, b_feedback: B1.97}
  signal BL1 green:          {a: A1.34, a_feedback: A1.98, b: B1.34, b_feedback: B1.98}
  signal PrY red-off:        {a: A1.35, a_feedback: A1.99, b: B1.35, b_feedback: B1.99}
  signal PrY yellow:         {a: A1.36, a_feedback: A1.100, b: B1.36, b_feedback: B1.100}
  signal PrY green:          {a: A1.37, a_feedback: A1.101, b: B1.37, b_feedback: B1.101}
  signal BL2 red-off:        {a: A1.38, a_feedback: A1.102, b: B1.38, b_feedback: B1.102}
  signal BL2 yellow:         {a: A1.39, a_feedback: A1.103, b: B1.39, b_feedback: B1.103}
  signal BL2 green:          {a: A1.40, a_feedback: A1.104, b: B1.40, b_feedback: B1.104}

  inductor X 500-off:        {a: A1.54, a_feedback: A1.118, b: B1.54, b_feedback: B1.118}
  inductor X 1000-off:       {a: A1.55, a_feedback: A1.119, b: B1.55, b_feedback: B1.119}
  inductor X 2000-off:       {a: A1.56, a_feedback: A1.120, b: B1.56, b_feedback: B1.120}
  inductor Y 500-off:        {a: A1.57, a_feedback: A1.121, b: B1.57, b_feedback: B1.121}
  inductor Y 1000-off:       {a: A1.58, a_feedback: A1.122, b: B1.58, b_feedback: B1.122}
  inductor Y 2000-off:       {a: A1.59, a_feedback: A1.123, b: B1.59, b_feedback: B1.123}
  inductor XII 500-off:      {a: A1.60, a_feedback: A1.124, b: B1.60, b_feedback: B1.124}
  inductor XII 1000-off:     {a: A1.61, a_feedback: A1.125, b: B1.61, b_feedback: B1.125}
  inductor XII 2000-off:     {a: A1.62, a_feedback: A1.126, b: B1.62, b_feedback: B1.126}
  inductor X1 500-off:       {a: A1.63, a_feedback: A1.127, b: B1.63, b_feedback: B1.127}
  inductor X1 1000-off:      {a: A1.64, a_feedback: A1.128, b: B1.64, b_feedback: B1.128}
  inductor X1 2000-off:      {a: A1.65, a_feedback: A1.129, b: B1.65, b_feedback: B1.129}
  inductor YII 500-off:      {a: A1.66, a_feedback: A1.130, b: B1.66, b_feedback: B1.130}
  inductor YII 1000-off:     {a: A1.67, a_feedback: A1.131, b: B1.67, b_feedback: B1.131}
  inductor YII 2000-off:     {a: A1.68, a_feedback: A1.132, b: B1.68, b_feedback: B1.132}
  inductor Y1 500-off:       {a: A1.69, a_feedback: A1.133, b: B1.69, b_feedback: B1.133}
  inductor Y1 1000-off:      {a: A1.70, a_feedback: A1.134, b: B1.70, b_feedback: B1.134}
  inductor Y1 2000-off:      {a: A1.71, a_feedback: A1.135, b: B1.71, b_feedback: B1.135}
  inductor BL1 1000-off:     {a: A1.72, a_feedback: A1.136, b: B1.72, b_feedback: B1.136}
  inductor BL1 2000-off:     {a: A1.73, a_feedback: A1.137, b: B1.73, b_feedback: B1.137}
  inductor PrY 1000-off:     {a: A1.74, a_feedback: A1.138, b: B1.74, b_feedback: B1.138}
  inductor PrY 2000-off:     {a: A1.75, a_feedback: A1.139, b: B1.75, b_feedback: B1.139}
  inductor BL2 1000-off:     {a: A1.76, a_feedback: A1.140, b: B1.76, b_feedback: B1.140}
  inductor BL2 2000-off:     {a: A1.77, a_feedback: A1.141, b: B1.77, b_feedback: B1.141}

  line BLAY alive:           {a: A1.41, a_feedback: A1.105, b: B1.41, b_feedback: B1.105}
  line BLAY receives:        {a: A1.42, a_feedback: A1.106, b: B1.42, b_feedback: B1.106}
  line BLAY asks:            {a: A1.43, a_feedback: A1.107, b: B1.43, b_feedback: B1.107}
  line BLAY consents:        {a: A1.44, a_feedback: A1.108, b: B1.44, b_feedback: B1.108}
  line BLAY idle:            {a: A1.45, a_feedback: A1.109, b: B1.45, b_feedback: B1.109}
  line BLAY exits-allowed:   {a: A1.46, a_feedback: A1.110, b: B1.46, b_feedback: B1.110}
  line BLAY signals-allowed: {a: A1.47, a_feedback: A1.111, b: B1.47, b_feedback: B1.111}
  line BLAY border-clear:    {a: A1.48, a_feedback: A1.112, b: B1.48, b_feedback: B1.112}
  line BLAY border-lit:      {a: A1.49, a_feedback: A1.113, b: B1.49, b_feedback: B1.113}
  line BLAY border-proceed:  {a: A1.50, a_feedback: A1.114, b: B1.50, b_feedback: B1.114}
  line BLAY AFBLE:           {a: A1.51, a_feedback: A1.115, b: B1.51, b_feedback: B1.115}
  line BLAY AFBLI:           {a: A1.52, a_feedback: A1.116, b: B1.52, b_feedback: B1.116}
  line BLAY rbc:             {a: A1.53, a_feedback: A1.117, b: B1.53, b_feedback: B1.117}
