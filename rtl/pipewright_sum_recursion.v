// Takes a core back through a problem's dates. Each date reads one bank of values and fills the other.
module pipewright_sum_recursion #(
    parameter DENSITY = 2,
    parameter MOST_DATES = 2,
    parameter BEAT_BITS = 2,
    parameter VALUE_WIDTH = 1,
    parameter SCALAR_WIDTH = 1,
    parameter TOTAL_WIDTH = 3,  // signed; at least SHIFT + VALUE_WIDTH + 2
    parameter SHIFT = 0,
    parameter signed [TOTAL_WIDTH-1:0] LEAST = 0,
    parameter signed [TOTAL_WIDTH-1:0] GREATEST = 1,
    parameter VALUE_MEMORY = 1,  // as in pipewright_store
    parameter DATE_MEMORY = 1
) (
    input  wire                            clk,
    input  wire                            rst,
    input  wire                            load,
    input  wire                            load_last,
    input  wire [           BEAT_BITS-1:0] load_index,
    input  wire [         VALUE_WIDTH-1:0] load_value,
    input  wire [$clog2(MOST_DATES+1)-1:0] load_dates,
    input  wire [        SCALAR_WIDTH-1:0] load_scalars,
    output reg                             start,
    output reg                             earliest,
    output wire [        SCALAR_WIDTH-1:0] scalars,
    input  wire [   $clog2(DENSITY+1)-1:0] column,
    output wire [         VALUE_WIDTH-1:0] next_value,
    output wire [         TOTAL_WIDTH-1:0] origin,
    input  wire [         TOTAL_WIDTH-1:0] total,
    input  wire                            summed,
    input  wire                            finished,
    output reg                             alarm,
    output reg                             done,
    input  wire                            taken
);
  localparam DATES = MOST_DATES > 2 ? MOST_DATES : 2, DATE_BITS = $clog2(DATES);
  localparam INDEX_BITS = $clog2(DENSITY + 1), COUNT_BITS = $clog2(MOST_DATES + 1);
  localparam [31:0] POINTS = DENSITY + 1, DATE_COUNT = MOST_DATES;
  localparam [TOTAL_WIDTH-1:0] UNIT = 1, HALF = (UNIT << SHIFT) >> 1;

  reg [COUNT_BITS-1:0] left;
  reg [DATE_BITS-1:0] date;
  reg [INDEX_BITS-1:0] row;
  reg [INDEX_BITS:0] place;
  reg [VALUE_WIDTH-1:0] value;
  reg writes, below, above;
  wire bank = date[0];
  wire turns = finished && !earliest;
  wire signed [TOTAL_WIDTH-1:0] rounded = $signed(total) >>> SHIFT;
  wire [VALUE_WIDTH-1:0] clamped = below ? LEAST[VALUE_WIDTH-1:0] : above ? GREATEST[VALUE_WIDTH-1:0] : value;

  // A sum that starts from a half is rounded by the shift alone.
  assign origin = earliest ? {TOTAL_WIDTH{1'b0}} : HALF;

  always @(posedge clk) begin
    if (load) begin
      left <= load_dates;
      earliest <= load_dates >> 1 == 0;
      date <= 0;
    end else if (turns) begin
      left <= left - 1'b1;
      earliest <= {1'b0, left} == 2;
      date <= date + 1'b1;
    end
    if (start) row <= 0;
    else if (summed) row <= row + 1'b1;
    {place, value, below, above} <= {row, !bank, rounded[VALUE_WIDTH-1:0], rounded < LEAST, rounded > GREATEST};
    writes <= !rst && summed && !earliest;
    alarm <= !load && (alarm || writes && (below || above));
    start <= !rst && (load && load_last || turns);
    done <= !rst && (finished && earliest || done && !taken);
  end

  pipewright_store #(.WIDTH(VALUE_WIDTH), .DEPTH(2 * DENSITY + 2), .MEMORY(VALUE_MEMORY)) value_store (
      .clk(clk), .write(writes || load && {1'b0, load_index} < POINTS[BEAT_BITS:0]),
      .write_address(writes ? place : {load_index[INDEX_BITS-1:0], 1'b0}), .write_word(writes ? clamped : load_value),
      .read_address({column, bank}), .read_word(next_value)
  );
  pipewright_store #(.WIDTH(SCALAR_WIDTH), .DEPTH(DATES), .MEMORY(DATE_MEMORY)) date_store (
      .clk(clk), .write(load && {1'b0, load_index} < DATE_COUNT[BEAT_BITS:0]),
      .write_address(load_index[DATE_BITS-1:0]), .write_word(load_scalars), .read_address(date), .read_word(scalars)
  );
endmodule
