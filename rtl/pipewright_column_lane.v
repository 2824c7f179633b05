// One sub-column: two data modules, a table for each, and the window that gives a point its neighbours.
// While one bank is being stepped, the other is unloaded and then loaded.
//
// A slot whose read address shows on clock 0 enters the window on clock 2, and is on `taps` on clock 2 REACH + 3.
module pipewright_column_lane #(
    parameter WIDTH       = 1,
    parameter TABLE_WIDTH = 1,
    parameter HAS_TABLE   = 0,
    parameter SLOTS       = 2,
    parameter REACH       = 0,
    parameter MEMORY      = 1
) (
    input  wire                         clk,
    input  wire [                  1:0] stepping,         // by bank
    input  wire [  2*$clog2(SLOTS)-1:0] read_addresses,   // by bank
    input  wire [  2*$clog2(SLOTS)-1:0] write_addresses,  // by bank
    // Loading and unloading
    input  wire [                  1:0] will_load,        // by bank, a clock before the address and the words
    input  wire [      $clog2(SLOTS):0] load_address,     // {slot, bank}
    input  wire [            WIDTH-1:0] load_word,
    input  wire [      TABLE_WIDTH-1:0] load_entry,
    input  wire                         unloading,        // these two, a clock after the read address
    input  wire                         unload_bank,
    output reg  [            WIDTH-1:0] unloaded,         // zero unless unloading
    // Stepping
    input  wire                         present,          // on clock 1: the slot holds a point of the grid
    input  wire [    $clog2(SLOTS)-1:0] centre_slot,      // on clock 2 REACH + 1
    input  wire [      $clog2(SLOTS):0] entry_address,    // on clock 2 REACH + 2
    output reg  [(4*REACH+1)*WIDTH-1:0] window,
    input  wire [(4*REACH+1)*WIDTH-1:0] window_below,
    input  wire [(4*REACH+1)*WIDTH-1:0] window_above,
    output wire [(2*REACH+1)*WIDTH-1:0] taps,             // from offset -REACH in the low bits
    output wire [      TABLE_WIDTH-1:0] entry,
    input  wire                         will_write,       // a clock before the address and the result
    input  wire [            WIDTH-1:0] result
);
  localparam SLOT_BITS = $clog2(SLOTS);

  reg [1:0] writes;
  reg [WIDTH-1:0] centre;
  wire [WIDTH-1:0] words[0:1];
  wire [WIDTH-1:0] head = !present ? 0 : stepping[1] ? words[1] : words[0];

  always @(posedge clk) begin
    writes   <= will_load | stepping & {2{will_write}};
    unloaded <= !unloading ? 0 : unload_bank ? words[1] : words[0];
    centre   <= window[2*REACH*WIDTH+:WIDTH];
  end

  assign taps[REACH*WIDTH+:WIDTH] = centre;

  genvar bank, k;
  generate
    for (bank = 0; bank < 2; bank = bank + 1) begin : banks
      pipewright_store #(.WIDTH(WIDTH), .DEPTH(SLOTS), .MEMORY(MEMORY)) data (
          .clk(clk), .write(writes[bank]), .write_address(write_addresses[bank*SLOT_BITS+:SLOT_BITS]),
          .write_word(stepping[bank] ? result : load_word),
          .read_address(read_addresses[bank*SLOT_BITS+:SLOT_BITS]), .read_word(words[bank]));
    end

    if (REACH == 0) begin : alone
      wire unused = &{1'b0, centre_slot, window_below, window_above};
      always @(posedge clk) window <= head;
    end else begin : shifted
      always @(posedge clk) window <= {head, window[WIDTH+:4*REACH*WIDTH]};
    end

    for (k = 1; k <= REACH; k = k + 1) begin : offsets
      pipewright_column_tap #(.WIDTH(WIDTH), .SLOTS(SLOTS), .REACH(REACH), .OFFSET(-k)) below (
          .clk(clk), .slot(centre_slot), .window(window), .neighbour(window_below), .tap(taps[(REACH-k)*WIDTH+:WIDTH]));
      pipewright_column_tap #(.WIDTH(WIDTH), .SLOTS(SLOTS), .REACH(REACH), .OFFSET(k)) above (
          .clk(clk), .slot(centre_slot), .window(window), .neighbour(window_above), .tap(taps[(REACH+k)*WIDTH+:WIDTH]));
    end

    if (HAS_TABLE != 0) begin : tabled
      reg loads;
      always @(posedge clk) loads <= |will_load;

      pipewright_store #(.WIDTH(TABLE_WIDTH), .DEPTH(2 * SLOTS), .MEMORY(MEMORY)) entries (
          .clk(clk), .write(loads), .write_address(load_address), .write_word(load_entry),
          .read_address(entry_address), .read_word(entry));
    end else begin : untabled
      wire unused = &{1'b0, load_address, load_entry, entry_address};
      assign entry = 0;
    end
  endgenerate
endmodule
