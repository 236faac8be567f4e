# A worker for Ruby pages: it holds the run-time code and the shared data, and forks for each page.
# run/workers/worker.ts gives the protocol.

#: always
module TplWorker
  # The run-time code is about to put a hook before it.
  FORK = Process.method(:fork)

  class << self
    attr_reader :shared

    def work
      @shared = load_data("#{__FILE__}.data")
      TplRuntime.prepare
      # Old objects are passed over by most of a page's collections.
      3.times { GC.start }
      compile(become(serve)).eval
    end

    # shared_data.ts gives the format.
    def load_data(path)
      data = {}
      File.foreach(path, "\0\n", mode: "rb", chomp: true) do |piece|
        keys, part = eval(piece.force_encoding("utf-8"))
        container = keys.reduce(data) { |outer, key| outer[key] }
        Array === part ? container.concat(part) : container.update(part)
      end
      data
    end

    # Returns only in a child, with the fields of its request.
    def serve
      # Reopening STDOUT itself would change its name and its settings.
      @streams = %w[r w w].each_with_index.map { |mode, number| IO.for_fd(number, mode, autoclose: false) }
      requests, answers = @streams.first(2).map { |stream| stream.dup.binmode }
      [requests, answers].each { |stream| stream.autoclose = true }
      redirect(0, File::NULL, "r")
      leads_group = Process.getpgrp == Process.pid
      answers.syswrite("0\n")
      while (size = requests.gets("\n"))
        request = requests.read(size.to_i)
        unless (child = FORK.call)
          Process.setpgid(0, 0) if leads_group
          [requests, answers].each(&:close)
          return request.split("\0", -1)[0...-1]
        end
        ending = wait_for(child)
        answers.syswrite("#{ending.exitstatus || -ending.termsig}\n")
      end
      TplRuntime::LEAVE.call(0)
    end

    # Process.wait would leave its $? for the next page to see. Before Ruby 3, only a thread keeps that to itself.
    def wait_for(child)
      Process::Status.respond_to?(:wait) ? Process::Status.wait(child) : Process.detach(child).value
    end

    def redirect(number, path, mode)
      @streams[number].reopen(path, mode)
    end

    # Makes this process look as if Ruby had been started on the page's program, and gives that program's path.
    def become(fields)
      out, err, count, *rest = fields
      redirect(1, out, "w")
      redirect(2, err, "w")
      rest.shift(count.to_i).each { |entry| ENV.store(*entry.split("=", 2)) }
      program, *args = rest.map { |word| word.force_encoding(Encoding.default_external) }
      ARGV.replace(args)
      $. = 0
      $0 = program
    end

    def compile(program)
      define_data(program)
      RubyVM::InstructionSequence.compile_file(program)
    rescue SyntaxError
      # None of the program will run, so a new Ruby can report it in its own words.
      require "rbconfig"
      exec(RbConfig.ruby, program)
    end

    # Ruby opens what follows __END__ only for the file that it was started on.
    def define_data(program)
      marker = /^__END__\r?\n/.match(File.binread(program)) or return
      Object.const_set(:DATA, File.open(program, "r:utf-8").tap { |file| file.seek(marker.end(0)) })
    end

    # The page's top level takes the place of the worker's, for ERB and the like.
    def adopt(top_level)
      Object.send(:remove_const, :TOPLEVEL_BINDING)
      Object.const_set(:TOPLEVEL_BINDING, top_level)
    end
  end
end
